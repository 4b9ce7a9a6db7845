// What a live database has, with each column's type followed through domains and arrays.

import { BuildError } from '../common/errors.js'
import { describe } from '../common/js-values.js'
import { Runner } from '../driver/runner.js'
import {
  type CatalogColumn,
  type CatalogTable,
  type CatalogType,
  catalogQuery,
} from './catalog-query.js'

export interface LiveColumn extends Omit<CatalogColumn, 'type'> {
  /** Neither a domain nor an array. */
  readonly base: CatalogType
  /** The domains on the way to `base`. */
  readonly domains: readonly CatalogType[]
  /** The numbers in `varchar(20)` or `numeric(5,2)`. */
  readonly sizes: readonly number[]
}

export interface LiveTable extends Omit<CatalogTable, 'columns'> {
  readonly columns: readonly LiveColumn[]
}

/** The server packs a type's numbers into one, in a way of the type's own. */
function sizesOf({ name, schema }: CatalogType, modifier: number, typeSql: string): number[] {
  if (modifier < 0) return []
  if (schema === 'pg_catalog') {
    if (name === 'varchar' || name === 'bpchar') return [modifier - 4]
    if (name === 'numeric') return [(modifier - 4) >> 16, ((modifier - 4) << 21) >> 21]
    if (name.startsWith('time')) return [modifier]
  }
  const [, numbers] = /\((\d+(?:,\d+)*)\)(?:\[\])?$/.exec(typeSql) ?? []
  return numbers?.split(',').map(Number) ?? []
}

function resolve(column: CatalogColumn, types: ReadonlyMap<string, CatalogType>): LiveColumn {
  let { modifier, isNotNull, expression } = column
  let declaredDimensions = column.dimensions
  let dimensions = 0
  const domains: CatalogType[] = []
  let base = types.get(column.type) as CatalogType
  for (let next = base.base ?? base.element; next; next = base.base ?? base.element) {
    if (base.element) {
      dimensions ||= Math.max(declaredDimensions, 1)
    } else {
      domains.push(base)
      modifier = Math.max(modifier, base.modifier)
      declaredDimensions ||= base.dimensions
      // The rules of an element's domain say nothing about the array.
      isNotNull ||= dimensions === 0 && base.isNotNull
      expression ??= dimensions === 0 ? base.default : null
    }
    base = types.get(next) as CatalogType
  }
  const sizes = sizesOf(base, modifier, column.typeSql)
  return { ...column, base, domains, sizes, dimensions, isNotNull, expression }
}

/** `names` limits it to the tables of these names, in any schema. */
export async function readCatalog(
  db: Runner,
  names?: readonly string[],
): Promise<{ tables: LiveTable[]; schemas: string[] }> {
  if (!(db instanceof Runner)) {
    throw new BuildError(`Expected the database that connect returns, but got ${describe(db)}.`)
  }
  const { catalog } = await db.one(catalogQuery(names), { prepare: false })
  const types = new Map(catalog.types.map(type => [type.id, type]))
  const tables = catalog.tables.map(table => {
    return { ...table, columns: table.columns.map(column => resolve(column, types)) }
  })
  return { tables, schemas: catalog.schemas }
}
