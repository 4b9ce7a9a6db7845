import { BuildError } from '../../common/errors.js'
import { groupBy } from '../../common/group-by.js'
import { nameSql } from '../../model/names.js'
import type { TableBlueprint } from './shapes.js'

function parentsOf(table: TableBlueprint): string[] {
  return (table.inherits ?? []).map(nameSql)
}

/** A whole table adds its foreign keys when all tables are there, so it waits for none of them. */
function awaitedBy(table: TableBlueprint): string[] {
  const targets = table.isWhole ? [] : table.foreignKeys.map(key => nameSql(key.target))
  return [...parentsOf(table), ...targets.filter(target => target !== nameSql(table))]
}

/** Each table after its parents, and after those that it refers to unless they form a circle. */
export function inCreationOrder(tables: readonly TableBlueprint[]): TableBlueprint[] {
  const names = new Set(tables.map(nameSql))
  const entries = tables.map((table, position) => {
    return { table, position, awaited: new Set(awaitedBy(table).filter(name => names.has(name))) }
  })
  const waits = entries.flatMap(entry => Array.from(entry.awaited, name => ({ name, entry })))
  const waiting = groupBy(waits, wait => wait.name)
  const pending = new Set(entries)
  const ordered: TableBlueprint[] = []

  function firstOfCircle(): typeof entries {
    for (const entry of pending) {
      if (!parentsOf(entry.table).some(name => entry.awaited.has(name))) return [entry]
    }
    throw new BuildError('Some tables inherit from each other in a circle. Remove an inherits.')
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
