// The steps for tables as wholes.
import { quoteName } from '../../../common/quote.js'
import { storageSql } from '../../ddl/clauses.js'
import { changesPlace, goneFrom, type Pair } from '../impact.js'
import { byKey, keyOf } from '../names.js'
import type { Table } from '../shapes.js'
import { dependsOnData } from '../steps.js'
import { ColumnWriter } from './columns.js'
import { writeNewTables } from './new-tables.js'
import { PartWriter } from './parts.js'
import { alterTable, commentChange, type Writing } from './writing.js'

function dropTables({ actual, target, impact, steps, surroundings }: Writing): void {
  const gone = byKey(goneFrom(actual.tables, target.tables))
  const tables = [...gone.values()].filter(({ bound, parents }) => {
    return !bound || !parents.some(parent => gone.has(keyOf(parent)))
  })
  if (tables.length === 0) return
  const warnings = tables.flatMap(({ name }) => {
    return [`Deletes the rows of ${name}.`, ...surroundings.routines.warnings(name)]
  })
  // In one statement they may point to each other.
  steps.add('drop tables', `DROP TABLE ${tables.map(table => table.sql).join(', ')}`, { warnings })
  // A key that one of them rests on may have to go before it does.
  for (const table of gone.values()) {
    for (const { id, name, reference } of table.parts) {
      if (!reference || gone.has(keyOf(reference.table)) || !impact.onKeys.has(`${id}`)) continue
      steps.add('drop foreign keys', alterTable(table, `DROP CONSTRAINT ${quoteName(name)}`))
    }
  }
}

function storageActions({ before, after }: Pair<Table>): string[] {
  const changed = Object.entries(after.storage).filter(
    ([name, value]) => before.storage[name] !== value,
  )
  const removed = Object.keys(before.storage).filter(name => !Object.hasOwn(after.storage, name))
  return [
    ...(changed.length > 0
      ? [`${storageSql(Object.fromEntries(changed))}`.replace('WITH', 'SET')]
      : []),
    ...(removed.length > 0 ? [`RESET (${removed.join(', ')})`] : []),
    ...(before.isUnlogged === after.isUnlogged
      ? []
      : [after.isUnlogged ? 'SET UNLOGGED' : 'SET LOGGED']),
  ]
}

function movePlace({ before, after }: Pair<Table>, { steps }: Writing): void {
  for (const parent of before.parents) {
    const leave = before.bound
      ? alterTable(parent, `DETACH PARTITION ${after.sql}`)
      : alterTable(after, `NO INHERIT ${parent.sql}`)
    steps.add('prepare', leave)
  }
  for (const parent of after.parents) {
    if (after.bound) {
      const warnings = [dependsOnData(`a row of ${after.name} is outside its bound`)]
      steps.add(
        'link tables',
        alterTable(parent, `ATTACH PARTITION ${after.sql} ${after.bound.sql}`),
        { warnings },
      )
    } else {
      steps.add('link tables', alterTable(after, `INHERIT ${parent.sql}`))
    }
  }
}

export function writeTables(writing: Writing, serials: ReadonlyMap<string, string>): void {
  const { target, impact, steps } = writing
  const tables = byKey(target.tables)
  const parts = new PartWriter(writing)
  dropTables(writing)
  for (const pair of impact.tables) {
    const { before, after } = pair
    const isMoved = changesPlace(pair)
    if (isMoved) movePlace(pair, writing)
    const inherited = isMoved
      ? []
      : after.parents.flatMap(parent => tables.get(keyOf(parent))?.columns ?? [])
    // A partition's columns follow those of its parent.
    if (!after.bound) new ColumnWriter(pair, inherited, writing).write(serials)
    steps.add('columns', alterTable(after, ...storageActions(pair)))
    steps.add('columns', commentChange(`TABLE ${after.sql}`, before.comment, after.comment))
    parts.write(pair)
  }
  for (const pair of impact.tables) parts.writeForeignKeys(pair)
  writeNewTables(writing, parts, serials)
}
