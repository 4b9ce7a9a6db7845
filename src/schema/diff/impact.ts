// How far the changes reach: what has to make way for them, and what they take along for good.
import { groupBy } from '../../common/group-by.js'
import { keepsBytes } from './conversion.js'
import { isOtherType } from './declared/objects.js'
import { columnId, type DependencyGraph } from './dependents/graph.js'
import { byId, byKey, byName, isSameList, keyOf } from './names.js'
import type { Column, Named, Part, Schema, Table, UserType } from './shapes.js'
import { hasSameIndex } from './target/parts.js'

export interface Pair<Item> {
  readonly before: Item
  readonly after: Item
}

type Identified = { readonly id: string | null }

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

export function changesPlace({ before, after }: Pair<Table>): boolean {
  const isSameParents = isSameList(before.parents.map(keyOf), after.parents.map(keyOf))
  return !isSameParents || before.bound?.text !== after.bound?.text
}

function needsSwap({ before, after }: Pair<UserType>): boolean {
  if (before.kind === 'enum' && after.kind === 'enum')
    return !isSameList(before.labels, after.labels)
  return isOtherType(before, after)
}

/** The first version that can give a generated column another expression. */
const SET_EXPRESSION = 17

export class Impact {
  readonly tables: readonly Pair<Table>[]
  /** The ids of the types that are made anew under their old names. */
  readonly swapped: ReadonlySet<string | null>
  /** What goes for good with a table, a column or a sequence that is dropped. */
  readonly lost: ReadonlySet<string>
  /** What has to go before the tables change, in an order that allows it. It includes `lost`. */
  readonly stale: ReadonlySet<string>
  /** Those of `stale` that rest on a table, and not on a type alone. */
  readonly onTables: ReadonlySet<string>
  /** Those of `stale` that rest on a key or an index that goes. */
  readonly onKeys: ReadonlySet<string>
  /** The indexes and keys that stay until their successors are built, and the foreign keys on them. */
  readonly lingering: ReadonlySet<string>
  /** The unique indexes that become constraints, by those constraints. */
  readonly adopted = new Map<Part, Part>()
  readonly #graph: DependencyGraph
  readonly #existing: ReadonlyMap<string, Table>
  readonly #children: ReadonlyMap<string, Table[]>
  /** The ids of the columns whose values are converted. */
  readonly #converted = new Set<string>()

  constructor(actual: Schema, target: Schema, graph: DependencyGraph, serverVersion: number) {
    this.#graph = graph
    this.#existing = byKey(actual.tables)
    this.tables = pairsOf(actual.tables, target.tables)
    const links = actual.tables.flatMap(table => table.parents.map(parent => ({ parent, table })))
    this.#children = new Map(
      Array.from(
        groupBy(links, link => keyOf(link.parent)),
        ([key, group]) => [key, group.map(link => link.table)],
      ),
    )

    const changed = pairsOf(actual.types, target.types).filter(needsSwap)
    const onTypes = graph.closure(changed.map(({ before }) => `${before.id}`))
    this.swapped = new Set(actual.types.flatMap(({ id }) => (onTypes.has(`${id}`) ? id : [])))

    const dropped = this.#droppedIds(actual, target)
    const generated = this.tables.flatMap(pair => {
      return columnPairs(pair).flatMap(({ before }) =>
        before.generated ? columnId(pair.before.id, before.name) : [],
      )
    })
    this.lost = graph.closure(dropped, generated)

    const foreignKeys = byId(
      actual.tables.flatMap(table => table.parts.filter(part => part.reference)),
    )
    const roots = [...dropped, ...this.tables.flatMap(pair => this.#inTheWay(pair, serverVersion))]
    for (const column of this.#converted) {
      roots.push(...graph.direct(column).filter(id => foreignKeys.has(id)))
    }
    const forced = graph.closure([...roots, ...onTypes])
    const lingering = this.tables.flatMap(pair => {
      const { early, late } = this.#sortOutIndexes(pair, forced)
      roots.push(...early)
      return late
    })
    this.onTables = graph.closure(roots)
    this.stale = graph.closure([...roots, ...onTypes])
    const keys = this.tables.flatMap(({ before }) =>
      before.parts.filter(part => part.index && this.isStale(part)),
    )
    this.onKeys = graph.closure(keys.map(({ id }) => `${id}`))
    this.lingering = graph.closure(lingering, this.stale)
  }

  isRetyped({ before, after }: Pair<Column>): boolean {
    const { typeSql, base, domains } = before.type
    if (typeSql !== after.type.typeSql || before.collation !== after.collation) return true
    return [base, ...domains].some(type => this.swapped.has(type.id))
  }

  /** Whether its values are converted, which rewrites its table. */
  isConverted(pair: Pair<Column>): boolean {
    return this.isRetyped(pair) && !keepsBytes(pair.before.type, pair.after.type)
  }

  isStale(part: Part, among: ReadonlySet<string> = this.stale): boolean {
    return among.has(`${part.id}`) || among.has(`${part.index?.id}`)
  }

  dropsColumn(table: Named, column: string): boolean {
    return this.lost.has(columnId(this.#existing.get(keyOf(table))?.id ?? null, column))
  }

  /** The existing tables that inherit from it or are its partitions, at any depth. */
  descendants(table: Table): Table[] {
    return (this.#children.get(keyOf(table)) ?? []).flatMap(child => [
      child,
      ...this.descendants(child),
    ])
  }

  #droppedIds(actual: Schema, target: Schema): string[] {
    const ofTables = goneFrom(actual.tables, target.tables).flatMap(({ id, columns }) => {
      return [`${id}`, ...columns.map(column => columnId(id, column.name))]
    })
    const ofColumns = this.tables.flatMap(pair => {
      const family = [
        pair.before,
        ...(pair.before.partitionKey ? this.descendants(pair.before) : []),
      ]
      return droppedColumns(pair).flatMap(({ name }) => family.map(({ id }) => columnId(id, name)))
    })
    const objects = [
      ...goneFrom(actual.sequences, target.sequences),
      ...goneFrom(actual.types, target.types),
    ]
    return [...ofTables, ...ofColumns, ...objects.map(({ id }) => `${id}`)]
  }

  #inTheWay(table: Pair<Table>, serverVersion: number): string[] {
    return columnPairs(table).flatMap(pair => {
      const { before, after } = pair
      const isRetyped = this.isRetyped(pair)
      const isRedefined =
        before.generated?.text !== after.generated?.text && serverVersion < SET_EXPRESSION
      const isMadeAnew =
        after.generated !== null &&
        (!before.generated || isRetyped || isRedefined || before.isVirtual !== after.isVirtual)
      if (!isRetyped && !isMadeAnew) return []
      const ids = [table.before, ...this.descendants(table.before)].map(({ id }) =>
        columnId(id, before.name),
      )
      if (isMadeAnew) return ids
      if (this.isConverted(pair)) for (const id of ids) this.#converted.add(id)
      return ids.flatMap(id => this.#graph.pinning(id))
    })
  }

  /** Decides which of a table's departing indexes and keys go at once, and which can wait. */
  #sortOutIndexes(
    pair: Pair<Table>,
    forced: ReadonlySet<string>,
  ): { early: string[]; late: string[] } {
    const { before, after } = pair
    const added = after.parts.filter(part => part.id === null && part.index?.isUnique)
    const isInPlace = before.partitionKey === null && !changesPlace(pair)
    const [early, late]: [string[], string[]] = [[], []]
    for (const part of goneFrom(before.parts, after.parts).filter(one => one.index)) {
      const canWait =
        isInPlace &&
        !this.isStale(part, forced) &&
        !part.columns.some(name => this.#converted.has(columnId(before.id, name))) &&
        this.#graph.pinning(`${part.id}`).length === 0
      const isIndex = part.kind === 'index'
      const heir = added.find(
        key => key.kind !== 'index' && !this.adopted.has(key) && hasSameIndex(key, part),
      )
      const hasSuccessor = part.kind !== 'exclusion' && added.length > 0
      if (canWait && isIndex && heir) this.adopted.set(heir, part)
      else (canWait && (isIndex || hasSuccessor) ? late : early).push(`${part.id}`)
    }
    return { early, late }
  }
}
