// Runs one request on PGlite, makes sure that it was answered, and stores what it committed.
import { quoteLiteral, quoteName } from '../../../common/quote.js'
import { statementsOf } from '../../../common/sql-statements.js'
import type { Outcome, Request } from '../adapter.js'
import { withDates } from '../dates.js'
import { encodeScript, encodeStatement } from '../protocol.js'
import { Answer, type Notification } from './answer.js'
import { checkAlive } from './crash.js'
import type { PgliteInstance, PgliteQueryable, PgliteTransaction } from './instance.js'

/** The options of PGlite's `query`. */
export interface QueryOptions {
  readonly rowMode: 'array'
  readonly parsers: object
  readonly serializers: object
  onNotice(notice: object): void
}

/** What PGlite itself has, but not its worker or a wrapper. */
interface DirectPglite extends PgliteInstance {
  readonly ready: boolean
  execProtocolStream(message: Uint8Array, options: object): Promise<unknown>
  execProtocolRawStream(message: Uint8Array, options: object): Promise<void>
  runExclusive<T>(work: () => Promise<T>): Promise<T>
  _runExclusiveTransaction<T>(work: () => Promise<T>): Promise<T>
}

/** The length of the Sync that ends the messages of a statement. */
const SYNC_BYTES = 5

function isDirect(pglite: PgliteInstance): pglite is DirectPglite {
  return 'execProtocolRawSync' in pglite && 'ready' in pglite && pglite.ready === true
}

/** This is what stores a commit in a browser. */
export async function syncIfCommitted(pglite: PgliteInstance): Promise<void> {
  if (!pglite.isInTransaction?.()) await pglite.syncToFs?.()
}

/** PGlite tells its listeners only of what passes through its own parser, so these are sent again. */
function relay(pglite: DirectPglite, notifications: readonly Notification[]): Promise<unknown> {
  // One transaction would fold those that are alike into one.
  const statements = notifications.map(({ channel, payload }) => {
    return `BEGIN; NOTIFY ${quoteName(channel)}, ${quoteLiteral(payload)}; COMMIT;`
  })
  return pglite.execProtocolStream(encodeScript(statements.join(' ')), { syncToFs: false })
}

/** In one call or two, where `query` takes six. It is never prepared, as tests change their tables often. */
async function exchange(
  pglite: DirectPglite,
  request: Request,
  { onNotice }: QueryOptions,
): Promise<Outcome> {
  const { sql, params, isScript, needsColumns: describes = false } = request
  checkAlive(pglite)
  const bytes = isScript ? encodeScript(sql) : encodeStatement({ name: '', sql, params, describes })
  const answer = new Answer(withDates(request))
  const onRawData = (data: Uint8Array): void => answer.add(data)
  const options = { syncToFs: false, onRawData }
  if (isScript || sql.startsWith('SELECT')) {
    await pglite.execProtocolRawStream(bytes, options)
  } else {
    // After an overflow, the Sync would commit half of a write, or wait for a lock that it left held.
    await pglite.execProtocolRawStream(bytes.subarray(0, -SYNC_BYTES), options)
    checkAlive(pglite, answer.command !== null || answer.error !== undefined)
    await pglite.execProtocolRawStream(bytes.subarray(-SYNC_BYTES), options)
  }
  for (const notice of answer.notices) onNotice(notice)
  if (answer.notifications.length > 0) await relay(pglite, answer.notifications)
  if (answer.error) throw answer.error
  checkAlive(pglite, answer.command !== null && answer.isReady)
  await syncIfCommitted(pglite)
  return answer
}

async function query(
  pglite: PgliteInstance,
  on: PgliteQueryable,
  { sql, params, isScript, onRow }: Request,
  options: QueryOptions,
): Promise<Outcome> {
  checkAlive(pglite)
  const results = isScript
    ? await on.exec(sql, options)
    : [await on.query(sql, [...params], options)]
  // Each statement that has run to its end has a command tag.
  checkAlive(
    pglite,
    results.filter(result => result.command).length >= [...statementsOf(sql)].length,
  )
  // While its lock is held, PGlite leaves that to the holder.
  if (on !== pglite) await syncIfCommitted(pglite)
  let count = 0
  for (const { rows, rowCount = 0 } of results) {
    for (const row of rows.filter(Array.isArray)) onRow(row)
    count += rowCount
  }
  const last = results.at(-1)
  return { count, command: last?.command ?? null, columns: last?.fields ?? null }
}

/** `tx` is PGlite's lock, if the caller holds it. */
export function runOn(
  pglite: PgliteInstance,
  tx: PgliteTransaction | undefined,
  request: Request,
  options: QueryOptions,
): Promise<Outcome> {
  if (!isDirect(pglite)) return query(pglite, tx ?? pglite, request, options)
  const run = (): Promise<Outcome> => pglite.runExclusive(() => exchange(pglite, request, options))
  return tx ? run() : pglite._runExclusiveTransaction(run)
}
