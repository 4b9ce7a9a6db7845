import { BuildError } from '../../common/errors.js'
import { groupBy } from '../../common/group-by.js'
import { nameSql } from '../../model/names.js'
import type { TableBlueprint } from './shapes.js'

/** The name of the sequence in each `nextval('...')`, without its schema or quotes. */
const NEXT_VALUE = /(?<=nextval\('(?:[^']*\.)?"?)[^'".]+(?="?')/g

/** What has to exist before each table: its parents, and the tables whose type or identity it uses. */
function foundationsFinder(tables: readonly TableBlueprint[]): (table: TableBlueprint) => string[] {
  const identities = tables.flatMap(table => {
    return table.columns.map(({ identity }) => [identity?.name, nameSql(table)] as const)
  })
  const owners = new Map(identities)
  return table => {
    const ofColumns = table.columns.flatMap(column => [
      column.type.replace(/(?:\[\])+$/, ''),
      ...(column.default?.match(NEXT_VALUE) ?? []).flatMap(name => owners.get(name) ?? []),
    ])
    return [...(table.inherits ?? []).map(nameSql), ...ofColumns]
  }
}

/** A whole table adds its foreign keys when all tables are there, so it waits for none of them. */
function targetsOf(table: TableBlueprint): string[] {
  return table.isWhole ? [] : table.foreignKeys.map(key => nameSql(key.target))
}

/** Each table after its foundations, and after those that it refers to unless they form a circle. */
export function inCreationOrder(tables: readonly TableBlueprint[]): TableBlueprint[] {
  const names = new Set(tables.map(nameSql))
  const foundationsOf = foundationsFinder(tables)
  const entries = tables.map((table, position) => {
    const others = [...foundationsOf(table), ...targetsOf(table)].filter(name => {
      return names.has(name) && name !== nameSql(table)
    })
    return { table, position, awaited: new Set(others) }
  })
  const waits = entries.flatMap(entry => Array.from(entry.awaited, name => ({ name, entry })))
  const waiting = groupBy(waits, wait => wait.name)
  const pending = new Set(entries)
  const ordered: TableBlueprint[] = []

  function firstOfCircle(): typeof entries {
    for (const entry of pending) {
      if (!foundationsOf(entry.table).some(name => entry.awaited.has(name))) return [entry]
    }
    throw new BuildError(
      'Some tables build on each other in a circle, by inherits, by type or by an identity. Break it.',
    )
  }

  let ready = entries.filter(entry => entry.awaited.size === 0)
  while (pending.size > 0) {
    const round = ready.length > 0 ? ready : firstOfCircle()
    ready = []
    for (const made of round) {
      pending.delete(made)
      ordered.push(made.table)
      for (const { name, entry } of waiting.get(nameSql(made.table)) ?? []) {
        entry.awaited.delete(name)
        if (entry.awaited.size === 0 && pending.has(entry)) ready.push(entry)
      }
    }
    ready.sort((a, b) => a.position - b.position)
  }
  return ordered
}
