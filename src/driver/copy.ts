// COPY in PostgreSQL's text format.
import { type ColumnInfo, type ModelInfo, modelInfo } from '../model/info.js'
import { insertedValues } from '../model/rows.js'
import { quoteQualified } from '../quote.js'
import { encodeValue } from '../types/encode.js'
import type { Call } from './call.js'
import { checkItems, chunksOf, type Items, type Sending, sendChunks } from './chunks.js'
import { command } from './commands.js'
import type { Engine } from './engine.js'
import type { Frame } from './frame.js'
import type { RunOptions } from './options.js'
import { transact } from './transaction.js'

/** The options of `db.copyIn`. A timeout counts for the whole call. */
export interface CopyOptions extends Pick<RunOptions, 'signal' | 'timeout'> {
  /** The schema of a model that names none. */
  readonly schema?: string | undefined
}

/**
 * Each chunk is a COPY of its own. That leaves the connection free in between, so the source may
 * read from the same transaction.
 */
const CHUNK_CHARACTERS = 256 * 1024

/** One row as text. Rows with the same keys share one `columns`. */
interface Line {
  readonly columns: readonly ColumnInfo[]
  readonly text: string
}

const escapes: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' }
const needsEscape = /[\\\n\r\t]/

function fieldOf({ type, label }: ColumnInfo, value: unknown): string {
  const text = encodeValue(type, value, label)
  if (text === null) return '\\N'
  if (type.family === 'number' || !needsEscape.test(text)) return text
  return text.replace(/[\\\n\r\t]/g, character => escapes[character] ?? character)
}

function lineEncoder(model: ModelInfo): (row: unknown) => Line {
  let columns: readonly ColumnInfo[] = []
  return row => {
    const values = insertedValues(model, row)
    let text = ''
    let count = 0
    let isAsBefore = true
    for (const [index, column] of model.columns.entries()) {
      const value = values[index]
      if (value === undefined) continue
      text += count === 0 ? fieldOf(column, value) : `\t${fieldOf(column, value)}`
      isAsBefore &&= columns[count] === column
      count++
    }
    if (!isAsBefore || count !== columns.length) {
      columns = model.columns.filter((_, index) => values[index] !== undefined)
    }
    return { columns, text }
  }
}

/** A COPY has one column list, and a column that is left out of it gets its default. */
async function* runsOf(model: ModelInfo, rows: Items<unknown>): AsyncGenerator<Line[]> {
  let characters = 0
  const isFull = ({ text }: Line, count: number): boolean => {
    characters = (count === 1 ? 0 : characters) + text.length + 1
    return characters >= CHUNK_CHARACTERS
  }
  for await (const lines of chunksOf(rows, lineEncoder(model), isFull)) {
    let start = 0
    for (let end = 1; end <= lines.length; end++) {
      if (lines[end]?.columns === lines[start]?.columns) continue
      yield lines.slice(start, end)
      start = end
    }
  }
}

function sendRun(engine: Engine, frame: Frame, table: string, lines: Line[], call: Call): Sending {
  const columns = lines[0]?.columns.map(column => column.quotedName) ?? []
  let onSent = (): void => {}
  const sent = new Promise<void>(resolve => {
    onSent = resolve
  })
  const done = engine.inTurn(frame, 'exclusively', async () => {
    if (columns.length === 0) {
      const defaults = `INSERT INTO ${table} SELECT FROM generate_series(1, $1::int4)`
      return (await engine.sendIn(frame, command(defaults, [`${lines.length}`]), call)).count
    }
    const data = `${lines.map(line => line.text).join('\n')}\n`
    const target = `${table} (${columns.join(', ')})`
    return await engine.wire.copyIn(frame.session, {
      target,
      options: '',
      data,
      signal: call.signal,
      onSent,
    })
  })
  return { sent, done }
}

export function copyIn(
  engine: Engine,
  bound: Frame | undefined,
  model: unknown,
  rows: Items<unknown>,
  call: Call,
  schema: string | undefined,
): Promise<number> {
  const info = modelInfo(model)
  checkItems(rows, 'copyIn')
  const table = quoteQualified(info.table.schema ?? schema, info.table.name)
  const work = (frame: Frame): Promise<number> =>
    sendChunks(runsOf(info, rows), lines => sendRun(engine, frame, table, lines, call))
  return transact(engine, bound, work, {}, call.signal)
}
