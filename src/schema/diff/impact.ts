// How far the changes reach: what has to make way for them, and what they take along for good.
// All of it is told in the ids of the dependency graph.
import { keepsBytes } from './conversion.js'
import { isOtherType } from './declared/objects.js'
import { columnId, type DependencyGraph } from './dependents/graph.js'
import { Family } from './family.js'
import { byId, byKey, isSameList, keyOf } from './names.js'
import {
  changesPlace,
  columnPairs,
  droppedColumns,
  goneFrom,
  isRearranged,
  isRepartitioned,
  type Pair,
  pairsOf,
} from './pairs.js'
import type { Column, Named, Part, Schema, Table, UserType } from './shapes.js'
import type { Surroundings } from './surroundings.js'
import { hasSameIndex } from './target/parts.js'

/** The first version that can give a generated column another expression. */
const SET_EXPRESSION = 17

function idsOf(objects: readonly { readonly id: string | null }[]): string[] {
  return objects.flatMap(({ id }) => id ?? [])
}

function withColumns({ id, columns }: Table): string[] {
  return [`${id}`, ...columns.map(column => columnId(id, column.name))]
}

function generatedColumns(table: Pair<Table>): string[] {
  const staying = columnPairs(table).filter(({ before }) => before.generated)
  return staying.map(({ before }) => columnId(table.before.id, before.name))
}

function needsSwap({ before, after }: Pair<UserType>): boolean {
  if (before.kind !== 'enum' || after.kind !== 'enum') return isOtherType(before, after)
  return !isSameList(before.labels, after.labels)
}

export class Impact {
  readonly tables: readonly Pair<Table>[]
  /** The existing tables, but for the ties that are cut before anything else happens. */
  readonly family: Family
  /** The types that are made anew under their old names. */
  readonly swapped: ReadonlySet<string | null>
  /** What goes for good with something that is dropped. */
  readonly lost: ReadonlySet<string>
  /** What has to go before the tables change, in an order that allows it. It includes `lost`. */
  readonly stale: ReadonlySet<string>
  /** Those of `stale` that rest on a table, and not on a type alone. */
  readonly onTables: ReadonlySet<string>
  /** The indexes and keys that stay until their successors are built, and the foreign keys on them. */
  readonly lingering: ReadonlySet<string>
  /** The unique indexes that become constraints, by those constraints. */
  readonly adopted = new Map<Part, Part>()
  readonly #graph: DependencyGraph
  readonly #existing: ReadonlyMap<string, Table>
  /** The descendants of the tables that get an index. */
  readonly #underNewIndex: ReadonlySet<Table>
  /** The columns whose values are converted. */
  readonly #converted: ReadonlySet<string>

  constructor(
    actual: Schema,
    target: Schema,
    { graph, views }: Surroundings,
    serverVersion: number,
  ) {
    this.#graph = graph
    this.#existing = byKey(actual.tables)
    this.tables = pairsOf(actual.tables, target.tables)
    const moved = new Set(this.tables.filter(changesPlace).map(pair => pair.before))
    this.family = new Family(actual.tables.filter(table => !moved.has(table)))

    const indexed = this.tables.filter(({ after }) =>
      after.parts.some(part => part.index && !part.id),
    )
    this.#underNewIndex = new Set(indexed.flatMap(({ before }) => this.family.descendants(before)))

    const changed = pairsOf(actual.types, target.types).filter(needsSwap)
    const onTypes = graph.closure(idsOf(changed.map(pair => pair.before)))
    this.swapped = new Set(idsOf(actual.types).filter(id => onTypes.has(id)))
    this.#converted = new Set(this.#columnsWhere(pair => this.isConverted(pair)))

    const displaced = target.tables.flatMap(table => views.get(keyOf(table)) ?? [])
    const dropped = [...this.#dropped(actual, target), ...displaced]
    // A generated column that stays is made again, from another expression.
    this.lost = graph.closure(dropped, this.tables.flatMap(generatedColumns))

    const inTheWay = [...dropped, ...this.#inTheWay(actual, serverVersion)]
    const forced = graph.closure([...inTheWay, ...onTypes])
    const departing = this.tables.flatMap(pair => this.#departingIndexes(pair, forced))
    const atOnce = departing.flatMap(({ id, waits }) => (waits ? [] : id))
    const waiting = departing.flatMap(({ id, waits }) => (waits ? id : []))
    this.onTables = graph.closure([...inTheWay, ...atOnce])
    this.stale = graph.closure([...this.onTables, ...onTypes])
    this.lingering = graph.closure(waiting, this.stale)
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

  isStale({ id, index }: Part): boolean {
    return this.stale.has(`${id}`) || this.stale.has(`${index?.id}`)
  }

  isLost({ id, index }: Part): boolean {
    return this.lost.has(`${id}`) || this.lost.has(`${index?.id}`)
  }

  lingers({ id }: Part): boolean {
    return this.lingering.has(`${id}`)
  }

  existing(table: Named): Table | undefined {
    return this.#existing.get(keyOf(table))
  }

  dropsColumn(table: Named, column: string): boolean {
    return this.lost.has(columnId(this.existing(table)?.id ?? null, column))
  }

  /** Whether the table is dropped, if only to be made anew. */
  dropsTable(table: Named): boolean {
    return this.stale.has(`${this.existing(table)?.id}`)
  }

  /** Some of the columns that stay, with those of the tables that inherit them. */
  #columnsWhere(isWanted: (pair: Pair<Column>) => boolean): string[] {
    return this.tables.flatMap(table => {
      const columns = columnPairs(table).filter(isWanted)
      return this.#inFamily(
        table.before,
        columns.map(pair => pair.before),
      )
    })
  }

  #inFamily(table: Table, columns: readonly Column[]): string[] {
    const tables = columns.length > 0 ? [table, ...this.family.descendants(table)] : []
    return tables.flatMap(({ id }) => columns.map(({ name }) => columnId(id, name)))
  }

  #dropped(actual: Schema, target: Schema): string[] {
    // A partition loses a column with its parent, while a table that inherits one may keep it.
    const columns = this.tables.flatMap(pair => {
      const { before } = pair
      if (before.partitionKey) return this.#inFamily(before, droppedColumns(pair))
      return droppedColumns(pair).map(({ name }) => columnId(before.id, name))
    })
    return [
      ...goneFrom(actual.tables, target.tables).flatMap(withColumns),
      ...columns,
      ...idsOf(goneFrom(actual.sequences, target.sequences)),
      ...idsOf(goneFrom(actual.types, target.types)),
    ]
  }

  #inTheWay(actual: Schema, serverVersion: number): string[] {
    const graph = this.#graph
    const isMadeAnew = (pair: Pair<Column>): boolean => {
      const { before, after } = pair
      if (!before.generated || !after.generated) return after.generated !== null
      const isRedefined = before.generated.text !== after.generated.text
      if (isRedefined && serverVersion < SET_EXPRESSION) return true
      return before.isVirtual !== after.isVirtual || this.isRetyped(pair)
    }
    const parts = byId(actual.tables.flatMap(table => table.parts))
    const onConverted = [...this.#converted].flatMap(column => graph.direct(column))
    return [
      ...this.tables.filter(isRepartitioned).flatMap(pair => withColumns(pair.before)),
      ...this.#columnsWhere(isMadeAnew),
      ...this.#columnsWhere(pair => this.isRetyped(pair)).flatMap(column => graph.pinning(column)),
      // The two ends of a foreign key cannot change at the same moment.
      ...onConverted.filter(id => parts.get(id)?.reference),
    ]
  }

  /** An index can wait to be dropped concurrently, and a key to hand over to a new one. */
  #departingIndexes(
    pair: Pair<Table>,
    forced: ReadonlySet<string>,
  ): { id: string; waits: boolean }[] {
    const { before, after } = pair
    const newKeys = after.parts.filter(part => part.id === null && part.index?.isUnique)

    const isFree = ({ id, index, columns }: Part): boolean =>
      before.partitionKey === null &&
      // A new index of its parent could take the old one for its own.
      !this.#underNewIndex.has(before) &&
      !isRearranged(pair) &&
      !forced.has(`${id}`) &&
      !forced.has(`${index?.id}`) &&
      !columns.some(name => this.#converted.has(columnId(before.id, name))) &&
      this.#graph.pinning(`${id}`).length === 0

    return goneFrom(before.parts, after.parts).flatMap(part => {
      if (!part.index) return []
      if (part.kind !== 'index') {
        const hasSuccessor = part.kind !== 'exclusion' && newKeys.length > 0
        return { id: `${part.id}`, waits: hasSuccessor && isFree(part) }
      }
      const heir = newKeys.find(key => {
        return key.kind !== 'index' && !this.adopted.has(key) && hasSameIndex(key, part)
      })
      if (!heir || !isFree(part)) return { id: `${part.id}`, waits: isFree(part) }
      this.adopted.set(heir, part)
      return []
    })
  }
}
