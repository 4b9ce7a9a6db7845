// The steps for tables as wholes.
import { storageSql } from '../../ddl/clauses.js'
import { byKey, keyOf } from '../names.js'
import { changesPlace, goneFrom, isRepartitioned, type Pair } from '../pairs.js'
import type { Part, Table } from '../shapes.js'
import { dependsOnData } from '../steps.js'
import { alterTable, commentChange, dropConstraint } from './clauses.js'
import { ColumnWriter } from './columns.js'
import { NewTableWriter } from './new-tables.js'
import { PartWriter } from './parts.js'
import { repartition } from './repartition.js'
import type { Writing } from './writing.js'

function dropTables({ actual, target, impact, steps, surroundings }: Writing): void {
  const gone = byKey(goneFrom(actual.tables, target.tables))
  const tables = [...gone.values()].filter(({ bound, parents }) => {
    return !bound || !parents.some(parent => impact.dropsTable(parent))
  })
  const warnings = tables.flatMap(({ name }) => {
    return [`Deletes the rows of ${name}.`, ...surroundings.routines.warnings(name)]
  })
  // In one statement they may point to each other.
  const list = tables.map(table => table.sql).join(', ')
  if (tables.length > 0) steps.add('drop tables', `DROP TABLE ${list}`, { warnings })

  const holdsKey = ({ reference }: Part): boolean => {
    if (!reference || gone.has(keyOf(reference.table))) return false
    const keys = impact.existing(reference.table)?.parts.filter(part => part.index?.key) ?? []
    return keys.some(key => impact.isStale(key))
  }
  for (const table of gone.values()) {
    for (const { name } of table.parts.filter(holdsKey))
      steps.add('drop foreign keys', dropConstraint(table, name))
  }
}

function storageActions({ before, after }: Pair<Table>): string[] {
  const changed = Object.entries(after.storage).filter(
    ([name, value]) => before.storage[name] !== value,
  )
  const removed = Object.keys(before.storage).filter(name => !Object.hasOwn(after.storage, name))
  const actions = [
    storageSql(Object.fromEntries(changed))?.replace('WITH', 'SET'),
    removed.length > 0 && `RESET (${removed.join(', ')})`,
    before.isUnlogged !== after.isUnlogged && (after.isUnlogged ? 'SET UNLOGGED' : 'SET LOGGED'),
  ]
  return actions.flatMap(action => action || [])
}

/** A partition that only gets another bound stays until its parent has changed. */
function movePlace(pair: Pair<Table>, { steps }: Writing): void {
  const { before, after } = pair
  const stage = changesPlace(pair) ? 'prepare' : 'tables'
  for (const parent of before.parents) {
    if (before.bound) steps.add(stage, alterTable(parent, `DETACH PARTITION ${after.sql}`))
    else steps.add(stage, alterTable(after, `NO INHERIT ${parent.sql}`))
  }
  const warnings = [dependsOnData(`a row of ${after.name} is outside its bound`)]
  for (const parent of after.parents) {
    const attach =
      after.bound && alterTable(parent, `ATTACH PARTITION ${after.sql} ${after.bound.sql}`)
    if (attach) steps.add('link tables', attach, { warnings })
    else steps.add('link tables', alterTable(after, `INHERIT ${parent.sql}`))
  }
}

function alterInPlace(pair: Pair<Table>, writing: Writing): void {
  const { before, after } = pair
  // A partition's columns follow those of its parent.
  if (!after.bound || changesPlace(pair)) new ColumnWriter(pair, writing).write()
  writing.steps.add('columns', alterTable(after, ...storageActions(pair)))
  writing.steps.add('columns', commentChange(`TABLE ${after.sql}`, before.comment, after.comment))
}

export function writeTables(writing: Writing): void {
  const { tables } = writing.impact
  const parts = new PartWriter(writing)
  const newTables = new NewTableWriter(writing, parts)
  dropTables(writing)
  for (const pair of tables) {
    if (changesPlace(pair) || pair.before.bound?.text !== pair.after.bound?.text)
      movePlace(pair, writing)
    if (!isRepartitioned(pair)) alterInPlace(pair, writing)
    parts.write(pair)
  }
  for (const pair of tables.filter(isRepartitioned)) repartition(pair, newTables, writing)
  for (const pair of tables) parts.writeForeignKeys(pair)
  newTables.writeRest()
}
