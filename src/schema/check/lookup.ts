// Finds what a model names in the catalog.
import { groupBy } from '../../common/group-by.js'
import { quoteName, quoteQualified } from '../../common/quote.js'
import type { QualifiedName } from '../../model/names.js'
import type { Catalog, CatalogName, CatalogType, LiveTable } from '../catalog/shapes.js'
import { partitionsByParent } from '../live/partitions.js'
import { modifierIn } from '../live/printed-sql.js'
import { isSameModifier } from './plain.js'

export type Finder<Item> = (name: QualifiedName) => Item | undefined

/** A name without a schema is looked for in `tenant`, or else on the search path. */
export function finderOf<Item extends CatalogName>(
  items: readonly Item[],
  tenant?: string,
): Finder<Item> {
  const byName = groupBy(items, item => item.name)
  return ({ name, schema = tenant }) => {
    return byName
      .get(name)
      ?.find(one => (schema === undefined ? one.isVisible : one.schema === schema))
  }
}

export class Lookup {
  readonly table: Finder<LiveTable>
  readonly #tables: ReadonlyMap<string, LiveTable>
  readonly #types: ReadonlyMap<string, CatalogType>
  readonly #partitions: ReadonlyMap<string | undefined, LiveTable[]>

  constructor({ tables, types }: Catalog, tenant: string | undefined) {
    const ofTenant = finderOf(tables, tenant)
    const onPath = finderOf(tables)
    this.table = name => ofTenant(name) ?? onPath(name)
    this.#tables = new Map(tables.map(table => [table.id, table]))
    this.#types = new Map(types.map(type => [type.id, type]))
    this.#partitions = partitionsByParent(tables)
  }

  parentsOf(table: LiveTable): LiveTable[] {
    return table.parents.flatMap(id => this.#tables.get(id) ?? [])
  }

  partitionsOf(table: LiveTable): LiveTable[] {
    return this.#partitions.get(table.id) ?? []
  }

  /** Whether a blueprint's type is just this one. PostgreSQL keeps no count of dimensions. */
  isType(declared: string, id: string | null, printed: string): boolean {
    const type = this.#types.get(id ?? '')
    const scalar = declared.replace(/(?:\[\])+$/, '')
    const named = scalar === declared ? type : this.#types.get(type?.element ?? '')
    if (!named) return false
    const { schema, name, isVisible } = named
    const spellings = [quoteQualified(schema, name), ...(isVisible ? [quoteName(name), name] : [])]
    return spellings.some(spelling => {
      return (
        scalar.startsWith(spelling) &&
        isSameModifier(scalar.slice(spelling.length), modifierIn(printed))
      )
    })
  }
}
