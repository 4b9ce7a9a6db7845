// The steps that create tables.
import { quoteName } from '../../../common/quote.js'
import { storageSql, words } from '../../ddl/clauses.js'
import { parentsFirst } from '../family.js'
import { byKey, byName, isSameList, keyOf } from '../names.js'
import type { Column, Part, Table } from '../shapes.js'
import type { Stage } from '../steps.js'
import {
  alterColumn,
  alterTable,
  columnComment,
  columnSql,
  commentChange,
  createPart,
  partComment,
} from './clauses.js'
import type { PartWriter } from './parts.js'
import type { Writing } from './writing.js'

/** Each after its parents, and after those that it points to unless they form a circle. */
function inOrder(tables: readonly Table[]): Table[] {
  const named = byKey(tables)
  const ordered = new Set<Table>()
  const seen = new Set<Table>()
  // Not by recursion, as a chain of foreign keys may be thousands long.
  const stack = tables.toReversed()
  for (let table = stack.at(-1); table; table = stack.at(-1)) {
    if (seen.has(table)) {
      ordered.add(table)
      stack.pop()
      continue
    }
    seen.add(table)
    const targets = table.parts.flatMap(({ reference }) =>
      reference ? keyOf(reference.table) : [],
    )
    const awaited = targets.flatMap(key => named.get(key) ?? []).filter(other => !seen.has(other))
    stack.push(...awaited.reverse())
  }
  return parentsFirst([...ordered])
}

function comesFromParent(column: Column, given: Column | undefined): boolean {
  return (
    given !== undefined &&
    column.identity === null &&
    column.isNotNull === given.isNotNull &&
    (column.default === null || column.default.text === given.default?.text)
  )
}

/** With the constraints in `listed`, and with all comments. */
export function createTable(table: Table, listed: readonly Part[], writing: Writing): string[] {
  const { bound, parents, columns } = table
  const given = byName(writing.family.inheritedColumns(table))
  const own = columns.filter(column => !comesFromParent(column, given.get(column.name)))
  const lines = [
    ...(bound ? [] : own).map(column => columnSql(table, column, writing.serials)),
    ...listed.map(part => `CONSTRAINT ${quoteName(part.name)} ${part.definition.sql}`),
  ]
  const parentList = parents.map(parent => parent.sql).join(', ')
  const creation = words(
    table.isUnlogged ? 'CREATE UNLOGGED TABLE' : 'CREATE TABLE',
    table.sql,
    bound !== null && `PARTITION OF ${parentList}`,
    lines.length > 0 ? `(\n  ${lines.join(',\n  ')}\n)` : !bound && '()',
    bound ? bound.sql : parents.length > 0 && `INHERITS (${parentList})`,
    table.partitionKey?.sql,
    storageSql(table.storage),
  )
  const bare = columns.filter(column => !column.default && given.get(column.name)?.default)
  return [
    creation,
    ...alterTable(table, ...bare.map(column => alterColumn(column, 'DROP DEFAULT'))),
    ...commentChange(`TABLE ${table.sql}`, null, table.comment),
    ...columns.flatMap(column => columnComment(table, column)),
    ...listed.flatMap(part => partComment(table, part)),
  ]
}

export class NewTableWriter {
  readonly #writing: Writing
  readonly #parts: PartWriter
  /** Those that are yet to be created, by their keys. */
  readonly #pending: Map<string, Table>

  constructor(writing: Writing, parts: PartWriter) {
    this.#writing = writing
    this.#parts = parts
    this.#pending = byKey(inOrder(writing.target.tables.filter(table => table.id === null)))
  }

  write(table: Table, stage: Stage): void {
    const { steps } = this.#writing
    const listed = table.parts.filter(part => this.#canList(table, part, stage))
    steps.add(stage, createTable(table, listed, this.#writing))
    this.#pending.delete(keyOf(table))
    for (const part of table.parts.filter(one => !listed.includes(one))) {
      if (this.#parts.isLate(part)) this.#parts.addLateForeignKey(table, part)
      else steps.add(part.kind === 'foreign key' ? 'link tables' : stage, createPart(table, part))
    }
  }

  writeRest(): void {
    for (const table of this.#pending.values()) this.write(table, 'tables')
  }

  #canList(table: Table, part: Part, stage: Stage): boolean {
    const { kind, index, reference } = part
    if (kind === 'index' || !part.isValid) return false
    if (index) {
      // CREATE TABLE would make one constraint of two that are alike.
      const alike = table.parts.filter(
        other => other.kind !== 'index' && other.index?.definition === index.definition,
      )
      return part === (alike.find(other => other.kind === 'primary key') ?? alike[0])
    }
    if (kind === 'check') return true
    if (!reference || stage !== 'tables' || this.#parts.isLate(part)) return false
    if (keyOf(reference.table) !== keyOf(table)) return !this.#pending.has(keyOf(reference.table))
    return table.parts.some(
      key => key.kind === 'primary key' && isSameList(key.index?.key ?? [], reference.keys),
    )
  }
}
