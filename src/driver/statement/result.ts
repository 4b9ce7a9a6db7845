import type { Cells, ReadCells, RowReader } from '../../render/compiled.js'
import type { Outcome } from '../adapters/adapter.js'
import { checkColumns } from './declared-columns.js'

/** From this many rows on, they are decoded as they arrive. */
const FEW_ROWS = 32

/** The result of one statement, filled as its rows arrive. */
export class Result {
  /** The rows returned or affected, as the server counts them. */
  count = 0
  command = ''
  /** The rows that arrived, also those that were not kept. */
  received = 0

  #columns: Outcome['columns'] = null
  #waiting: ReadCells[] = []
  readonly #rows: unknown[] = []
  #earlyReader: RowReader | undefined

  /** Keeps at most `wanted` rows. */
  constructor(
    private readonly reader: RowReader | undefined,
    private readonly wanted: number,
  ) {}

  add(cells: ReadCells): void {
    if (++this.received > this.wanted) return
    if (this.received === FEW_ROWS) {
      // That overlaps with the server's work, and lets their text go early.
      this.#earlyReader = this.reader?.callsUserCode ? undefined : this.reader
      for (const earlier of this.#waiting.splice(0)) this.#keep(earlier)
    }
    this.#keep(cells)
  }

  #keep(cells: ReadCells): void {
    if (this.#earlyReader) {
      try {
        this.#rows.push(this.#earlyReader.read(cells))
        return
      } catch {
        // `rows` reads it again, and throws where the stack reaches the caller.
        this.#earlyReader = undefined
      }
    }
    this.#waiting.push(cells)
  }

  finish({ count, command, columns }: Outcome): this {
    this.count = count ?? 0
    this.command = command ?? ''
    this.#columns = columns
    return this
  }

  rows(): unknown[] {
    const { reader } = this
    if (!reader) return []
    if (reader.declaredKeys) {
      const names = (this.#columns ?? []).map(column => column.name)
      checkColumns(reader.declaredKeys, names)
    }
    for (const cells of this.#waiting) this.#rows.push(reader.read(cells))
    this.#waiting = []
    return this.#rows
  }

  /** The rows of a `command`, which stay as the server sent them. */
  cells(): Cells[] {
    return this.rows().filter(Array.isArray)
  }
}

/** What a caller reads of a statement's result. */
export type Rows = Pick<Result, 'count' | 'received' | 'rows' | 'cells'>

export function totalOf(results: readonly Rows[]): number {
  return results.reduce((sum, result) => sum + result.count, 0)
}

/** The result of a statement that was sent in parts. */
export function joined(results: readonly Rows[]): Rows {
  return {
    count: totalOf(results),
    received: results.reduce((sum, result) => sum + result.received, 0),
    rows: () => results.flatMap(result => result.rows()),
    cells: () => results.flatMap(result => result.cells()),
  }
}
