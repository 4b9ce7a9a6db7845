// Reads a query through a server-side cursor, a batch at a time.
import { BuildError } from '../../common/errors.js'
import type { Compiled } from '../../render/compiled.js'
import type { Adapter, Session } from '../adapters/adapter.js'
import { type Call, EVERY_ROW, startCall } from '../call.js'
import type { Engine } from '../engine.js'
import { checkCount, type RunOptions } from '../options.js'
import { command, prefixed } from '../statement/command.js'
import { restacked } from '../statement/errors.js'
import { execute } from '../statement/execute.js'
import type { Rows } from '../statement/result.js'
import { mayUseReplica, sendAlone } from '../statement/route.js'
import { reserve, send } from '../statement/send.js'
import type { Frame } from '../transaction/frame.js'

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
let cursorCount = 0

/** In a transaction, or held past it where there is just one connection to share. */
async function sharedCursor(call: Call, name: string, query: Compiled): Promise<Cursor> {
  const frame = call.bound
  const declare = prefixed(
    `DECLARE ${name} NO SCROLL CURSOR ${frame ? '' : 'WITH HOLD '}FOR`,
    query,
  )
  await execute(call, { ...declare, isReadOnly: false })
  return {
    fetch: statement => execute(call, statement),
    async close() {
      const close = command(`CLOSE ${name}`)
      try {
        await execute(call.plain(), close)
      } catch {
        // A held cursor outlives the failed transaction that it was last read in.
        if (!frame) sendAlone(call.plain(), close).catch(ignore)
      }
    },
  }
}

async function endTransaction(call: Call, session: Session): Promise<void> {
  await send(call.plain(), session, command('COMMIT')).catch(ignore)
  session.release()
}

/** In a transaction of its own, on a connection of its own. */
async function ownCursor(
  call: Call,
  adapter: Adapter,
  name: string,
  query: Compiled,
): Promise<Cursor> {
  const session = await reserve(call, adapter, query)
  try {
    await send(call.plain(), session, command('BEGIN'))
    await send(call, session, prefixed(`DECLARE ${name} NO SCROLL CURSOR FOR`, query))
  } catch (error) {
    await endTransaction(call, session)
    throw error
  }
  return {
    fetch: statement => send(call, session, statement),
    close: () => endTransaction(call, session),
  }
}

function openCursor(call: Call, name: string, query: Compiled): Promise<Cursor> {
  const { engine } = call
  if (call.bound || engine.primary.hasOneSession) return sharedCursor(call, name, query)
  const open = (adapter: Adapter): Promise<Cursor> => ownCursor(call, adapter, name, query)
  return mayUseReplica(call, query) ? engine.servers.read(open) : open(engine.primary)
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

  const call = startCall(engine, frame, EVERY_ROW, options, ['batchSize'])
  let cursor: Cursor | undefined
  const close = async (): Promise<void> => {
    if (engine.resources.delete(close)) await cursor?.close()
  }
  // An abandoned or aborted stream must not keep its connection.
  call.signal?.addEventListener('abort', close)
  try {
    const opened = await engine.track(frame, async () => {
      cursor = await openCursor(call, name, query)
      engine.resources.add(close)
      return cursor
    })
    for (let count = batchSize; count === batchSize; ) {
      const batch = await engine.track(frame, () => opened.fetch(fetch))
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
