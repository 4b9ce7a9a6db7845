// Runs one request on PGlite, makes sure that it was answered, and stores what it committed.
import { statementsOf } from '../../../common/sql-statements.js'
import type { ReadCells } from '../../../render/compiled.js'
import type { Outcome, Request } from '../adapter.js'
import { countOf, encodeScript, encodeStatement } from '../protocol.js'
import { checkAlive } from './crash.js'
import type { PgliteInstance, PgliteQueryable, PgliteTransaction } from './instance.js'

/** The options of PGlite's `query`. */
export interface QueryOptions {
  readonly rowMode: 'array'
  readonly parsers: object
  readonly serializers: object
  onNotice(notice: never): void
}

type Message =
  | { readonly name: 'dataRow'; readonly fields: ReadCells }
  | { readonly name: 'rowDescription'; readonly fields: Outcome['columns'] }
  | { readonly name: 'commandComplete'; readonly text: string }
  | { readonly name: 'emptyQuery' | 'readyForQuery' }

/** What PGlite itself has, but not its worker or a wrapper. */
interface DirectPglite extends PgliteInstance {
  readonly ready: boolean
  execProtocolStream(message: Uint8Array, options: object): Promise<Message[]>
  runExclusive<T>(work: () => Promise<T>): Promise<T>
  _runExclusiveTransaction<T>(work: () => Promise<T>): Promise<T>
}

function isDirect(pglite: PgliteInstance): pglite is DirectPglite {
  return 'execProtocolRawSync' in pglite && 'ready' in pglite && pglite.ready === true
}

/** This is what stores a commit in a browser. */
export async function syncIfCommitted(pglite: PgliteInstance): Promise<void> {
  if (!pglite.isInTransaction?.()) await pglite.syncToFs?.()
}

/** In one call, where `query` takes six. It is never prepared, as tests change their tables often. */
async function exchange(
  pglite: DirectPglite,
  request: Request,
  { onNotice }: QueryOptions,
): Promise<Outcome> {
  const { sql, params, isScript, onRow } = request
  checkAlive(pglite)
  const bytes = isScript ? encodeScript(sql) : encodeStatement({ name: '', sql, params })
  const messages = await pglite.execProtocolStream(bytes, { syncToFs: false, onNotice })
  let count = 0
  let command: string | null = null
  let columns: Outcome['columns'] = null
  for (const message of messages) {
    if (message.name === 'dataRow') onRow(message.fields)
    else if (message.name === 'rowDescription') columns = message.fields
    else if (message.name === 'emptyQuery') command = ''
    else if (message.name === 'commandComplete') {
      command = message.text
      count += countOf(command)
    }
  }
  checkAlive(pglite, command !== null && messages.at(-1)?.name === 'readyForQuery')
  await syncIfCommitted(pglite)
  return { count, command, columns }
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
