// The target of a plan: what the models declare, with all that is to stay although they do not.
// Each question about what is missing from the models is asked on the way.
import { usualSequenceName } from '../../ddl/usual-names.js'
import type { Answers } from '../answers.js'
import { keyOf, sibling, TakenNames } from '../names.js'
import type { DeclaredSchema, Schema, Table } from '../shapes.js'
import type { Surroundings } from '../surroundings.js'
import { pairSequences, targetSequences, targetTypes } from './objects.js'
import { targetTables } from './tables.js'

function countUsers({ tables }: Schema): Map<string, number> {
  const users = new Map<string, number>()
  for (const column of tables.flatMap(table => table.columns)) {
    if (column.isInherited) continue
    for (const id of column.draws) users.set(id, (users.get(id) ?? 0) + 1)
  }
  return users
}

/** A step has to call a thing by its name, so none is left to the server. */
function withNames(table: Table, names: TakenNames): Table {
  const columns = table.columns.map(column => {
    if (column.sequence?.name !== '') return column
    const name = names.take(table.schema, usualSequenceName(table.name, column.name))
    return { ...column, sequence: { ...column.sequence, ...sibling(table, name) } }
  })
  const parts = table.parts.map(part => {
    if (part.name !== '' || !part.nameOn) return part
    return { ...part, name: names.take(table.schema, part.nameOn(table.name)) }
  })
  return { ...table, columns, parts }
}

export function targetOf(
  actual: Schema,
  declared: DeclaredSchema,
  surroundings: Surroundings,
  answers: Answers,
): Schema {
  const { leftAlone, unmanaged, views } = surroundings
  const users = countUsers(actual)
  const sequences = pairSequences(actual, declared, users)
  const others = new Set(unmanaged.map(keyOf))
  // A model of only columns may well stand for a view without saying so.
  const managed = declared.tables.filter(table => {
    return !others.has(keyOf(table)) || (table.isWhole && views.has(keyOf(table)))
  })
  const filledDomains = new Set(
    declared.types.filter(type => type.kind === 'domain' && type.default).map(keyOf),
  )
  const tables = targetTables(actual.tables, managed, leftAlone, {
    answers,
    users,
    sequences,
    filledDomains,
  })

  const settling = { actual, declared, tables, surroundings, answers }
  const objects = {
    types: targetTypes(settling),
    sequences: targetSequences([...sequences.values()], settling),
  }
  const names = new TakenNames([{ ...objects, tables }], unmanaged)
  return { ...objects, tables: tables.map(table => withNames(table, names)) }
}
