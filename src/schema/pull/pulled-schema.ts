// What is pulled, and what the writers of its tables share.
import { groupBy } from '../../common/group-by.js'
import type {
  Catalog,
  CatalogObject,
  CatalogSequence,
  LiveColumn,
  LiveTable,
} from '../catalog/shapes.js'
import { partitionsByParent } from '../live/partitions.js'
import { Names } from './code.js'
import type { Timestamps } from './column-type.js'
import { Declarations } from './declarations.js'
import type { Need } from './needs.js'
import { type PulledTable, pulledTables, RESERVED_NAMES } from './pulled-table.js'

export interface PullSource {
  readonly catalog: Catalog
  readonly needs: ReadonlyMap<string, readonly Need[]>
  readonly schemas: readonly string[]
  readonly timestamps: Timestamps
}

/** By its columns, as its name is a setting. */
function isMigrationHistory({ columns }: LiveTable): boolean {
  return columns.length === 10 && columns[0]?.name === 'installed_rank'
}

/** The columns that `.serial()` says all about: nothing else draws from their sequences. */
function plainSerials(tables: readonly LiveTable[]): LiveColumn[] {
  const columns = tables.flatMap(table => table.columns)
  const draws = groupBy(
    columns.flatMap(column => column.sequences),
    id => id,
  )
  return columns.filter(({ isSerial, sequence, base, own }) => {
    const isInteger = own.type === base.id && /^int[248]$/.test(base.name)
    return (
      isSerial && isInteger && sequence?.comment === null && draws.get(sequence.id)?.length === 1
    )
  })
}

export class PulledSchema {
  readonly warnings = new Set<string>()
  readonly declarations: Declarations
  /** By their ids, as are the sequences. */
  readonly tables: ReadonlyMap<string, PulledTable>
  /** Those that get a constant, as opposed to those of serial and identity columns. */
  readonly sequences: ReadonlyMap<string, CatalogSequence>
  readonly serials: ReadonlySet<LiveColumn>
  readonly #source: PullSource
  readonly #partitions: ReadonlyMap<string | undefined, LiveTable[]>
  readonly #owned: ReadonlyMap<string | undefined, CatalogSequence[]>

  constructor(source: PullSource) {
    this.#source = source
    const { catalog, timestamps } = source
    const wanted = catalog.tables.filter(
      table => this.#isWanted(table) && !isMigrationHistory(table),
    )
    const names = new Names(RESERVED_NAMES)
    this.tables = pulledTables(wanted, names)
    this.declarations = new Declarations(catalog, names, timestamps)
    this.serials = new Set(plainSerials(wanted))

    const ofSerials = new Set(Array.from(this.serials, column => column.sequence))
    const sequences = catalog.sequences.filter(sequence => {
      return !sequence.isInternal && !sequence.owner?.isIdentity && !ofSerials.has(sequence)
    })
    this.sequences = new Map(sequences.map(sequence => [sequence.id, sequence]))
    this.#partitions = partitionsByParent(catalog.tables)
    this.#owned = groupBy(sequences, sequence => sequence.owner?.table)
  }

  readonly #isWanted = ({ schema, isInternal }: CatalogObject): boolean =>
    this.#source.schemas.includes(schema) && !isInternal

  partitionsOf(table: LiveTable): LiveTable[] {
    return this.#partitions.get(table.id) ?? []
  }

  sequencesOwnedBy(table: LiveTable): CatalogSequence[] {
    return this.#owned.get(table.id) ?? []
  }

  /** What a table or a domain rests on, also through its partitions and its domains. */
  needsOf(id: string): Need[] {
    const owners = new Set([id])
    const needs: Need[] = []
    for (const owner of owners) {
      const own = this.#source.needs.get(owner) ?? []
      const domains = own.filter(need => !need.extension && this.declarations.type(need.id)?.base)
      for (const further of [...(this.#partitions.get(owner) ?? []), ...domains])
        owners.add(further.id)
      needs.push(...own)
    }
    return needs
  }

  /** The extensions and functions of the domains that no table uses, which some table has to name. */
  spareNeeds(): Need[] {
    const needs = [...this.tables.keys()].flatMap(id => this.needsOf(id))
    const used = new Set(needs.map(need => need.extension ?? need.id))
    return this.#source.catalog.types
      .filter(type => type.base && this.#isWanted(type) && !used.has(type.id))
      .flatMap(domain => this.needsOf(domain.id))
      .filter(({ extension, catalog }) =>
        extension ? !used.has(extension) : catalog === 'pg_proc',
      )
  }

  /** The constant for what is needed, if it is of a sort that gets one. */
  constantFor({ catalog, id, extension }: Need): string | undefined {
    if (extension !== null) return undefined
    const sequence = catalog === 'pg_class' && this.sequences.get(id)
    if (sequence) return this.declarations.ofSequence(sequence)
    const type = catalog === 'pg_type' && this.declarations.type(id)
    if (type) return type.labels || type.base ? this.declarations.ofType(type) : undefined
    const { collations } = this.#source.catalog
    const collation = catalog === 'pg_collation' && collations.find(one => one.id === id)
    return collation ? this.declarations.ofCollation(collation) : undefined
  }

  /** Gives a constant to what the pulled schemas hold and no table uses. */
  declareTheRest(): void {
    const { catalog } = this.#source
    for (const collation of catalog.collations.filter(this.#isWanted))
      this.declarations.ofCollation(collation)
    for (const type of catalog.types.filter(this.#isWanted)) {
      if (type.labels || type.base) this.declarations.ofType(type)
    }
    for (const sequence of catalog.sequences.filter(this.#isWanted)) {
      if (!sequence.owner) this.declarations.ofSequence(sequence)
    }
  }

  extensionSchema(name: string): string | undefined {
    const schema = this.#source.catalog.extensions.find(one => one.name === name)?.schema
    return schema === 'public' ? undefined : schema
  }
}
