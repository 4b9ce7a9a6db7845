// The steps that give a table with rows an index, or a key with its index.
import { quoteName } from '../../../common/quote.js'
import { words } from '../../ddl/clauses.js'
import { sibling } from '../names.js'
import { isRearranged, type Pair } from '../pairs.js'
import type { Part, Table } from '../shapes.js'
import { hasSameIndex } from '../target/parts.js'
import { alterTable, commentChange, createIndex, createPart, partComment } from './clauses.js'
import { unseenBlocking, type Writing } from './writing.js'

export interface Arrival {
  readonly table: Pair<Table>
  readonly part: Part
  /** The table's parts that are dropped, for good or not. */
  readonly departing: readonly Part[]
  readonly warnings: readonly string[]
}

export function isKey({ kind }: Part): boolean {
  return kind === 'primary key' || kind === 'unique'
}

function isBtree({ index }: Part): boolean {
  return Boolean(index?.definition.startsWith('USING btree'))
}

function predecessorOf({ part, departing }: Arrival): Part | undefined {
  return departing.find(
    old => old.id === part.id || old.name === part.name || hasSameIndex(old, part),
  )
}

/** What the table had been told about the index that this one succeeds. */
function restoreRoles(arrival: Arrival): string[] {
  const { table, part } = arrival
  const former = predecessorOf(arrival)?.index
  const name = quoteName(part.name)
  const roles = [
    ...(former?.isClustered && isBtree(part) ? [`CLUSTER ON ${name}`] : []),
    ...(former?.isReplicaIdentity && part.index?.key
      ? [`REPLICA IDENTITY USING INDEX ${name}`]
      : []),
  ]
  return alterTable(table.after, ...roles)
}

function canBeConcurrent(arrival: Arrival, { impact }: Writing): boolean {
  const { table, part } = arrival
  if (impact.adopted.has(part)) return true
  if (isRearranged(table) || part.kind === 'exclusion' || (isKey(part) && !isBtree(part)))
    return false

  // Between an early drop and a later build, rows could come in that it is there to refuse.
  const former = predecessorOf(arrival)
  const leavesGap = former?.index?.isUnique && impact.isStale(former) && !impact.isLost(former)
  return !(leavesGap && part.index?.isUnique)
}

function buildConcurrently(
  table: Table,
  part: Part,
  warnings: readonly string[],
  { impact, steps }: Writing,
): void {
  const adopted = impact.adopted.get(part)
  if (!adopted) steps.add('build indexes', createIndex(table, part, 'CONCURRENTLY'), { warnings })
  if (part.kind === 'index') return
  const name = quoteName(part.name)
  const [deferral] = /DEFERRABLE(?: INITIALLY DEFERRED)?$/.exec(part.definition.text) ?? []
  const action = words(
    'ADD CONSTRAINT',
    name,
    part.kind.toUpperCase(),
    'USING INDEX',
    name,
    deferral,
  )
  const index = `INDEX ${sibling(table, part.name).sql}`
  steps.add('late keys', [
    ...commentChange(index, adopted?.comment ?? null, null),
    ...alterTable(table, action),
  ])
}

/** Gives whether it is there only after the main file. */
export function addIndexed(arrival: Arrival, writing: Writing): boolean {
  const { impact, steps, wanted, family } = writing
  const { part, departing } = arrival
  const table = arrival.table.after
  const warnings = [...(isKey(part) ? unseenBlocking(table, writing) : []), ...arrival.warnings]
  if (!canBeConcurrent(arrival, writing)) {
    const isPrimary = (one: Part): boolean => one.kind === 'primary key'
    const waits = isPrimary(part) && departing.some(old => isPrimary(old) && impact.lingers(old))
    const early = isKey(part) ? 'keys' : 'parts'
    steps.add(waits ? 'late keys' : early, [...createPart(table, part), ...restoreRoles(arrival)], {
      warnings,
    })
    return waits
  }

  if (table.partitionKey) {
    // CONCURRENTLY does not work on a partitioned table, but it does on each partition.
    for (const leaf of family.descendants(table).filter(one => !one.partitionKey)) {
      const name = wanted.take(leaf.schema, part.nameOn?.(leaf.name) ?? `${leaf.name}_idx`)
      buildConcurrently(leaf, { ...part, name }, [], writing)
    }
    const reason = 'It takes over the indexes of the partitions, and builds any that is missing.'
    steps.add('late keys', createPart(table, part), { reason, warnings })
  } else {
    buildConcurrently(table, part, warnings, writing)
    steps.add('late keys', [...partComment(table, part), ...restoreRoles(arrival)])
  }
  return true
}
