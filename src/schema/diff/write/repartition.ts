// The steps that partition a table in another way, by copying its rows to a new one.
import { quoteName } from '../../../common/quote.js'
import { words } from '../../ddl/clauses.js'
import { fitted } from '../../ddl/usual-names.js'
import { accessStatements } from '../dependents/access.js'
import { columnId } from '../dependents/graph.js'
import { byName, columnList, sibling } from '../names.js'
import { columnPairs, droppedColumns, type Pair } from '../pairs.js'
import type { Named, Table } from '../shapes.js'
import { dependsOnData } from '../steps.js'
import { alterTable } from './clauses.js'
import { becomesRequired, dropWarnings, fillWarnings, nullWarning } from './columns.js'
import { createTable, type NewTableWriter } from './new-tables.js'
import { retyping } from './retype.js'
import { takeOver } from './sequences.js'
import type { Writing } from './writing.js'

function moveAside(table: Table, { steps, names }: Writing, reason?: string): Named {
  const name = names.take(table.schema, fitted([table.name], 'old'))
  steps.add('repartition', alterTable(table, `RENAME TO ${quoteName(name)}`), { reason })
  return sibling(table, name)
}

function copyRows(pair: Pair<Table>, source: Named, writing: Writing): void {
  const table = pair.after
  const pairs = columnPairs(pair).filter(({ after }) => !after.generated)
  const changes = pairs.map(one =>
    writing.impact.isRetyped(one) ? retyping(table, one, writing) : undefined,
  )
  const names = pairs.map(({ after }) => after.name)
  const values = names.map((name, index) => changes[index]?.using ?? quoteName(name))
  const hasIdentity = pairs.some(({ after }) => after.identity === 'always')
  const insert = words(
    'INSERT INTO',
    table.sql,
    columnList(names),
    hasIdentity && 'OVERRIDING SYSTEM VALUE',
  )
  const existing = byName(pair.before.columns)
  const warnings = [
    ...(table.partitionKey ? [dependsOnData(`a row of ${table.name} fits no partition`)] : []),
    ...changes.flatMap(change => change?.warnings ?? []),
    ...pairs.filter(becomesRequired).map(({ after }) => nullWarning(table, after)),
    ...fillWarnings(
      table,
      table.columns.filter(column => !existing.has(column.name)),
    ),
    ...droppedColumns(pair).flatMap(column => dropWarnings(table, column, writing)),
  ]
  writing.steps.add('repartition', `${insert}\n  SELECT ${values.join(', ')} FROM ${source.sql}`, {
    warnings,
  })
}

/** Its indexes, constraints and dependents are stale, so other steps put them back. */
export function repartition(pair: Pair<Table>, newTables: NewTableWriter, writing: Writing): void {
  const { steps, impact, family, wanted, surroundings } = writing
  const { before, after } = pair
  const reason = `PostgreSQL cannot change how ${after.name} is partitioned, so a new table takes its place.`
  const old = moveAside(before, writing, reason)
  for (const partition of before.partitionKey ? impact.family.descendants(before) : []) {
    if (wanted.has(partition)) moveAside(partition, writing)
  }
  steps.add('repartition', createTable({ ...after, parents: [], bound: null }, [], writing))
  for (const partition of family.descendants(after)) {
    if (partition.id === null) newTables.write(partition, 'repartition')
  }
  copyRows(pair, old, writing)

  for (const { before: former, after: column } of columnPairs(pair)) {
    if (column.sequence?.id === null)
      steps.add('repartition', takeOver(after, former, column.sequence, writing))
  }
  const { access, statements } = surroundings.settings
  const own = access[`${after.id}`]
  const ids = [`${after.id}`, ...after.columns.map(column => columnId(after.id, column.name))]
  steps.add('repartition', own ? accessStatements('TABLE', after.sql, own) : [])
  steps.add(
    'repartition',
    ids.flatMap(id => statements[id] ?? []),
  )
  const warnings = [
    `The new ${after.name} is in no publication that named the old one, and has nothing that was on its partitions alone.`,
  ]
  steps.add('repartition', `DROP TABLE ${old.sql}`, { warnings })
}
