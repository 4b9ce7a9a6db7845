// Reads a query through a server-side cursor, a batch at a time.
import { BuildError } from '../../common/errors.js'
import type { Compiled, ReadCells, RowReader } from '../../render/compiled.js'
import { type Call, EVERY_ROW, startCall } from '../call.js'
import { Deadline } from '../deadline.js'
import type { Engine, Resource } from '../engine.js'
import { checkCount, type RunOptions } from '../options.js'
import { command } from '../statement/command.js'
import { canceledError, restacked } from '../statement/errors.js'
import { isHoldingSession } from '../transaction/ambient.js'
import type { Frame } from '../transaction/frame.js'
import { type Cursor, newCursorName, openCursor, takesLocks } from './cursors.js'

/** The options of `db.stream`. A timeout counts for the whole stream. */
export interface StreamOptions extends RunOptions {
  /** How many rows are fetched at a time. By default up to 1000, and fewer if they are large. */
  readonly batchSize?: number | undefined
}

const FIRST_BATCH_ROWS = 16
const MAX_BATCH_ROWS = 1000
const MAX_BATCH_CHARACTERS = 8 * 1024 * 1024

/** Chooses the size of each batch by that of the rows in the one before. */
class BatchSizer {
  rows: number
  readonly reader: RowReader | undefined
  #characters = 0

  constructor(
    reader: RowReader | undefined,
    private readonly fixed: number | undefined,
  ) {
    this.rows = fixed ?? FIRST_BATCH_ROWS
    const read = (cells: ReadCells): unknown => {
      for (const cell of cells) if (typeof cell === 'string') this.#characters += cell.length
      return reader?.read(cells)
    }
    this.reader = reader && !fixed ? { ...reader, read } : reader
  }

  adapt(): void {
    if (this.fixed) return
    const fitting = Math.floor((this.rows * MAX_BATCH_CHARACTERS) / this.#characters)
    this.rows = Math.max(1, Math.min(fitting, MAX_BATCH_ROWS))
    this.#characters = 0
  }
}

/** Holds a stream's cursor, and lets go of it once: at its end, at its deadline, or at `close`. */
class OpenStream implements Resource {
  isInUse = false
  readonly deadline: Deadline
  readonly #call: Call
  #cursor: Cursor | undefined
  #ending: Promise<void> | undefined

  constructor(call: Call) {
    this.deadline = new Deadline({ within: [call.deadline, call.engine.shutdown] })
    // A cursor on PGlite's shared session is read as any statement is, with nothing to cancel.
    this.#call = call.engine.primary.canCancel ? call.with({ deadline: this.deadline }) : call
  }

  async fetch(name: string, query: Compiled, statement: Compiled): Promise<unknown[]> {
    const call = this.#call
    const { engine, bound } = call
    this.isInUse = true
    try {
      return await engine.track(bound, async () => {
        const cursor = this.#cursor ?? this.#keep(await openCursor(call, name, query))
        return (await cursor.fetch(statement)).rows()
      })
    } finally {
      this.isInUse = bound !== undefined || isHoldingSession(engine.primary.instance)
    }
  }

  #keep(cursor: Cursor): Cursor {
    this.#cursor = cursor
    this.#call.engine.resources.add(this)
    // A stream that nobody reads any more must not keep its connection.
    this.deadline.onPassed(() => this.discard())
    return cursor
  }

  #finish(how: 'close' | 'discard'): Promise<void> {
    const forget = (): boolean => this.#call.engine.resources.delete(this)
    this.#ending ??= this.#cursor?.[how]().finally(forget)
    return this.#ending ?? Promise.resolve()
  }

  close(): Promise<void> {
    return this.#finish('close')
  }

  discard(): Promise<void> {
    return this.#finish('discard').catch(() => {})
  }

  end(): Promise<void> {
    if (!this.#ending) this.deadline.pass({ by: 'close' })
    return this.discard()
  }
}

export async function* streamRows(
  engine: Engine,
  frame: Frame | undefined,
  query: Compiled,
  options: StreamOptions | undefined,
): AsyncGenerator<unknown, void, undefined> {
  if (query.isWrite) throw new BuildError('Only a select can be streamed. Run a write with db.all.')
  checkCount(options?.batchSize, 'batchSize')
  const call = startCall(engine, frame, EVERY_ROW, options, ['batchSize'])
  const stream = new OpenStream(call)
  const sizer = new BatchSizer(query.reader, options?.batchSize)
  const name = newCursorName()
  const checkDeadline = (): void => {
    if (stream.deadline.expiry) throw canceledError(query, stream.deadline.expiry)
  }
  try {
    for (let isLast = false; !isLast; sizer.adapt()) {
      // Never prepared: the server would keep the columns of an earlier cursor of this name.
      const fetch = { ...command(`FETCH ${sizer.rows} FROM ${name}`), reader: sizer.reader }
      const rows = await stream.fetch(name, query, fetch)
      isLast = rows.length < sizer.rows
      // The loop's own statements may need the connection.
      const isDone = isLast && !takesLocks(query)
      if (isDone) await stream.close()
      for (const row of rows) {
        yield row
        if (!isDone) checkDeadline()
      }
    }
  } catch (error) {
    await stream.discard()
    throw restacked(error)
  } finally {
    try {
      await stream.close()
    } finally {
      stream.deadline.end()
      call.end()
    }
  }
}
