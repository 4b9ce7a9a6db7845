// The steps that create tables.

import { quoteName } from '../../../common/quote.js'
import { storageSql, words } from '../../ddl/clauses.js'
import { byKey, byName, isSameList, keyOf } from '../names.js'
import type { Column, Part, Table } from '../shapes.js'
import { parentsFirst } from '../target/tables.js'
import { columnComment, columnSql } from './columns.js'
import { createPart, type PartWriter, partComment } from './parts.js'
import { alterTable, commentChange, type Writing } from './writing.js'

/** Each after its parents, and after those that it points to unless they form a circle. */
function inOrder(tables: readonly Table[]): Table[] {
  const named = byKey(tables)
  const ordered = new Set<Table>()
  const seen = new Set<Table>()
  const stack = tables.toReversed()
  for (let table = stack.at(-1); table; table = stack.at(-1)) {
    if (seen.has(table)) {
      ordered.add(table)
      stack.pop()
      continue
    }
    seen.add(table)
    const awaited = table.parts.flatMap(
      part => named.get(part.reference ? keyOf(part.reference.table) : '') ?? [],
    )
    stack.push(...awaited.filter(other => !seen.has(other)).reverse())
  }
  return parentsFirst([...ordered])
}

function isInherited(column: Column, given: Column | undefined): boolean {
  return (
    given !== undefined &&
    column.identity === null &&
    column.isNotNull === given.isNotNull &&
    (column.default === null || column.default.text === given.default?.text)
  )
}

function createTable(table: Table, lines: readonly string[]): string {
  const { bound, parents, partitionKey, isUnlogged } = table
  const list = lines.length > 0 ? `(\n  ${lines.join(',\n  ')}\n)` : !bound && '()'
  const parentList = parents.map(parent => parent.sql).join(', ')
  return words(
    isUnlogged ? 'CREATE UNLOGGED TABLE' : 'CREATE TABLE',
    table.sql,
    bound !== null && `PARTITION OF ${parentList}`,
    list,
    bound ? bound.sql : parents.length > 0 && `INHERITS (${parentList})`,
    partitionKey?.sql,
    storageSql(table.storage),
  )
}

export function writeNewTables(
  writing: Writing,
  parts: PartWriter,
  serials: ReadonlyMap<string, string>,
): void {
  const { target, steps } = writing
  const tables = byKey(target.tables)
  const created = inOrder(target.tables.filter(table => table.id === null))
  const pending = new Set(created.map(keyOf))

  for (const table of created) {
    const canBeListed = (part: Part, index: number): boolean => {
      const { reference } = part
      if (part.kind === 'index' || !part.isValid) return false
      // CREATE TABLE would make one constraint of two that are alike.
      const isRepeat = (other: Part): boolean =>
        other.kind !== 'index' &&
        part.index !== null &&
        other.index?.definition === part.index.definition
      if (part.kind !== 'foreign key') return !table.parts.slice(0, index).some(isRepeat)
      if (!reference || parts.isLate(part)) return false
      const isOwnKey = (key: Part): boolean =>
        key.kind === 'primary key' && isSameList(key.index?.key ?? [], reference.keys)
      return keyOf(reference.table) === keyOf(table)
        ? table.parts.some(isOwnKey)
        : !pending.has(keyOf(reference.table))
    }
    const listed = table.parts.filter(canBeListed)
    const given = byName(table.parents.flatMap(parent => tables.get(keyOf(parent))?.columns ?? []))
    const own = table.columns.filter(column => !isInherited(column, given.get(column.name)))
    const lines = [
      ...own.map(column => columnSql(table, column, serials)),
      ...listed.map(part => `CONSTRAINT ${quoteName(part.name)} ${part.definition.sql}`),
    ]
    const bare = table.columns.filter(column => !column.default && given.get(column.name)?.default)
    steps.add('tables', [
      createTable(table, lines),
      ...alterTable(
        table,
        ...bare.map(({ name }) => `ALTER COLUMN ${quoteName(name)} DROP DEFAULT`),
      ),
      ...commentChange(`TABLE ${table.sql}`, null, table.comment),
      ...table.columns.flatMap(column => columnComment(table, column, null)),
      ...listed.flatMap(part => partComment(table, part, null)),
    ])
    pending.delete(keyOf(table))

    for (const part of table.parts.filter(one => !listed.includes(one))) {
      if (parts.isLate(part)) parts.addLateForeignKey(table, part)
      else
        steps.add(part.kind === 'foreign key' ? 'link tables' : 'tables', [
          ...createPart(table, part),
          ...partComment(table, part, null),
        ])
    }
  }
}
