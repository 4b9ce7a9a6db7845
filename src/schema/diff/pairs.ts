// What exists, beside what it is to become.
import { byId, byName, isSameList, keyOf } from './names.js'
import type { Column, Table } from './shapes.js'

export interface Pair<Item> {
  readonly before: Item
  readonly after: Item
}

interface Identified {
  readonly id: string | null
}

export function pairsOf<Item extends Identified>(
  actual: readonly Item[],
  target: readonly Item[],
): Pair<Item>[] {
  const existing = byId(actual)
  return target.flatMap(after => {
    const before = existing.get(after.id)
    return before ? { before, after } : []
  })
}

export function goneFrom<Item extends Identified>(
  actual: readonly Item[],
  target: readonly Item[],
): Item[] {
  const continued = byId(target)
  return actual.filter(item => !continued.has(item.id))
}

export function columnPairs({ before, after }: Pair<Table>): Pair<Column>[] {
  const existing = byName(before.columns)
  return after.columns.flatMap(column => {
    const former = existing.get(column.name)
    return former ? { before: former, after: column } : []
  })
}

export function droppedColumns({ before, after }: Pair<Table>): Column[] {
  const continued = byName(after.columns)
  return before.columns.filter(column => !continued.has(column.name))
}

/** PostgreSQL cannot change how a table is partitioned, so its rows are copied to a new one. */
export function isRepartitioned({ before, after }: Pair<Table>): boolean {
  return before.partitionKey?.text !== after.partitionKey?.text
}

/** Whether it leaves its parents first, and joins those that it is to have at the end. */
export function changesPlace(pair: Pair<Table>): boolean {
  const { before, after } = pair
  if (!isSameList(before.parents.map(keyOf), after.parents.map(keyOf))) return true
  return before.bound ? !after.bound || isRepartitioned(pair) : after.bound !== null
}

/** Such a table has to be complete within the main file, so nothing of it is left for later. */
export function isRearranged(pair: Pair<Table>): boolean {
  return changesPlace(pair) || isRepartitioned(pair)
}
