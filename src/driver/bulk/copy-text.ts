// Rows in the text format of COPY.
import type { Node } from '../../ast/expression.js'
import { isSameNode } from '../../ast/walk.js'
import { Typed } from '../../expr/typed.js'
import type { ColumnInfo, ModelInfo } from '../../model/info.js'
import { checkRow, insertedValue, madeValue, storedNode, TO_BE_MADE } from '../../model/rows.js'
import { encodeValue } from '../../types/encode.js'
import type { Collector } from './chunks.js'

/**
 * Each chunk is a COPY of its own. That leaves the connection free in between, so the source may
 * read from the same transaction.
 */
const CHUNK_CHARACTERS = 1024 * 1024

/** What a row takes besides its text. */
const ROW_CHARACTERS = 8

/** Rows with the same keys. A COPY has one column list, and what is not in it gets its default. */
export interface Run<Column = ColumnInfo> {
  readonly columns: readonly Column[]
  readonly lines: string[]
}

export interface CollectedRun extends Run {
  /** The columns that the lines still lack, because `onInsert` gave an expression. */
  readonly computed: readonly Computed[]
}

interface Computed {
  readonly column: ColumnInfo
  readonly node: Node
}

const NOTHING_COMPUTED: readonly Computed[] = []

function areSame(first: readonly Computed[], second: readonly Computed[]): boolean {
  if (first === second) return true
  const isSame = ({ column, node }: Computed, at: number): boolean => {
    const other = second[at]
    return other?.column === column && isSameNode(node, other.node)
  }
  return first.length === second.length && first.every(isSame)
}

/** A run for any table, with or without a model. */
export type PlainRun = Run<Pick<ColumnInfo, 'quotedName'>>

const escapes: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' }
const unescapes = Object.fromEntries(Object.entries(escapes).map(([from, to]) => [to, from]))
const needsEscape = /[\\\n\r\t]/

export function fieldOf(text: string | null, isBare: boolean): string {
  if (text === null) return '\\N'
  if (isBare || !needsEscape.test(text)) return text
  return text.replace(/[\\\n\r\t]/g, character => escapes[character] ?? character)
}

/** The texts of a line's values, as they were before `fieldOf`. */
export function fieldsOf(line: string): (string | null)[] {
  return line
    .split('\t')
    .map(field => (field === '\\N' ? null : field.replace(/\\./g, mark => unescapes[mark] ?? mark)))
}

export class RunCollector implements Collector<unknown, CollectedRun[]> {
  /** Whether the rows have filled a chunk, so that more may follow. */
  isCut = false
  readonly #runs: CollectedRun[] = []
  #characters = 0
  // Used again for each row.
  readonly #columns: ColumnInfo[] = []
  readonly #fields: string[] = []

  constructor(private readonly model: ModelInfo) {}

  add(item: unknown): boolean {
    const row = checkRow(this.model, item)
    let run = this.#runs[this.#runs.length - 1]
    let isAsBefore = true
    let count = 0
    let computed = NOTHING_COMPUTED
    for (const column of this.model.columns) {
      let value = insertedValue(row, column)
      if (value === undefined) continue
      if (value === TO_BE_MADE) {
        value = madeValue(column, 'onInsert')
        if (value instanceof Typed) {
          computed = [...computed, { column, node: storedNode(column, value) }]
          this.#characters += ROW_CHARACTERS
          continue
        }
      }
      const { type, label } = column
      isAsBefore &&= run?.columns[count] === column
      this.#columns[count] = column
      this.#fields[count++] = fieldOf(encodeValue(type, value, label), type.isBare)
    }
    if (!isAsBefore || count !== run?.columns.length || !areSame(computed, run.computed)) {
      this.#fields.length = count
      run = { columns: this.#columns.slice(0, count), lines: [], computed }
      this.#runs.push(run)
    }
    const line = this.#fields.join('\t')
    run.lines.push(line)
    this.#characters += line.length + ROW_CHARACTERS
    const isFull = this.#characters >= CHUNK_CHARACTERS
    this.isCut ||= isFull
    return isFull
  }

  take(): [CollectedRun[]] | [] {
    this.#characters = 0
    return this.#runs.length > 0 ? [this.#runs.splice(0)] : []
  }
}
