// Reads a query through a server-side cursor, a batch at a time.
import { BuildError } from '../common/errors.js'
import type { Compiled } from '../render/compiled.js'
import type { Adapter, Session } from './adapters/adapter.js'
import { Call, EVERY_ROW, startCall } from './call.js'
import { command, prefixed } from './commands.js'
import type { Engine } from './engine.js'
import { execute, type Rows } from './execute.js'
import { restacked } from './failure.js'
import type { Frame } from './frame.js'
import { checkCount, type RunOptions } from './options.js'

/** The options of `db.stream`. A timeout counts for the whole stream. */
export interface StreamOptions extends RunOptions {
  /** How many rows are fetched at a time. 1000 by default. */
  readonly batchSize?: number | undefined
}

/** A declared cursor, wherever it lives. */
interface Cursor {
  fetch(statement: Compiled): Promise<Rows>
  /** Never rejects. */
  close(): Promise<void>
}

const ignore = (): void => {}
const CLEAN_UP = new Call(0)
let cursorCount = 0

/** In a transaction, or held past it where there is just one connection to share. */
async function sharedCursor(
  engine: Engine,
  frame: Frame | undefined,
  name: string,
  query: Compiled,
  call: Call,
): Promise<Cursor> {
  const declare = prefixed(
    `DECLARE ${name} NO SCROLL CURSOR ${frame ? '' : 'WITH HOLD '}FOR`,
    query,
  )
  await execute(engine, frame, { ...declare, isReadOnly: false }, call)
  return {
    fetch: statement => execute(engine, frame, statement, call),
    async close() {
      const close = command(`CLOSE ${name}`)
      try {
        await execute(engine, frame, close, CLEAN_UP)
      } catch {
        // A held cursor outlives the failed transaction that it was last read in.
        if (!frame) engine.sendAlone(close, CLEAN_UP).catch(ignore)
      }
    },
  }
}

async function endTransaction(engine: Engine, session: Session): Promise<void> {
  await engine.wire.send(session, command('COMMIT')).catch(ignore)
  session.release()
}

/** In a transaction of its own, on a connection of its own. */
async function ownCursor(
  engine: Engine,
  adapter: Adapter,
  name: string,
  query: Compiled,
  call: Call,
): Promise<Cursor> {
  const { wire } = engine
  const session = await wire.reserve(adapter, query, call.signal)
  try {
    await wire.send(session, command('BEGIN'))
    await wire.send(session, prefixed(`DECLARE ${name} NO SCROLL CURSOR FOR`, query), call)
  } catch (error) {
    await endTransaction(engine, session)
    throw error
  }
  return {
    fetch: statement => wire.send(session, statement, call),
    close: () => endTransaction(engine, session),
  }
}

function openCursor(
  engine: Engine,
  frame: Frame | undefined,
  name: string,
  query: Compiled,
  call: Call,
): Promise<Cursor> {
  if (frame || engine.primary.hasOneSession) return sharedCursor(engine, frame, name, query, call)
  const open = (adapter: Adapter): Promise<Cursor> => ownCursor(engine, adapter, name, query, call)
  return engine.mayUseReplica(query, call) ? engine.servers.read(open) : open(engine.primary)
}

export async function* streamRows<Row>(
  engine: Engine,
  frame: Frame | undefined,
  query: Compiled,
  options: StreamOptions | undefined,
): AsyncGenerator<Row, void, undefined> {
  if (query.isWrite) throw new BuildError('Only a select can be streamed. Run a write with db.all.')
  const batchSize = options?.batchSize ?? 1000
  checkCount(batchSize, 'batchSize')
  const name = `"tusq_cursor_${++cursorCount}"`
  // Never prepared: the server would keep the columns of an earlier cursor of this name.
  const fetch = { ...command(`FETCH ${batchSize} FROM ${name}`), reader: query.reader }

  const call = startCall(engine.primary, EVERY_ROW, options, ['batchSize'])
  let cursor: Cursor | undefined
  const close = async (): Promise<void> => {
    if (engine.resources.delete(close)) await cursor?.close()
  }
  // An abandoned or aborted stream must not keep its connection.
  call.signal?.addEventListener('abort', close)
  try {
    await engine.track(frame, async () => {
      cursor = await openCursor(engine, frame, name, query, call)
      engine.resources.add(close)
    })
    for (let count = batchSize; count === batchSize; ) {
      const batch = await engine.track(frame, () => (cursor as Cursor).fetch(fetch))
      count = batch.received
      for (const row of batch.rows()) yield row as Row
    }
  } catch (error) {
    throw restacked(error)
  } finally {
    call.signal?.removeEventListener('abort', close)
    call.end?.()
    await close()
  }
}
