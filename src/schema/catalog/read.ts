// What a live database has, with each column's type followed through domains and arrays.

import { BuildError } from '../../common/errors.js'
import { groupBy } from '../../common/group-by.js'
import { describe } from '../../common/js-values.js'
import { lookUp } from '../../common/lookup.js'
import { Runner } from '../../driver/runner.js'
import { catalogQuery, type TableFilter } from './query.js'
import type { Catalog, CatalogColumn, CatalogSequence, CatalogType, LiveColumn } from './shapes.js'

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

function sequenceOf(
  { name, identity, expression, sequences }: CatalogColumn,
  owned: readonly CatalogSequence[],
): Pick<LiveColumn, 'sequence' | 'isSerial'> {
  const isNextValue = /^nextval\('(?:[^']|'')*'::regclass\)$/.test(expression ?? '')
  const sequence = owned.find(({ id, owner }) => {
    if (owner?.column !== name) return false
    return identity ? owner.isIdentity : isNextValue && sequences.includes(id)
  })
  return { sequence: sequence ?? null, isSerial: sequence !== undefined && !identity }
}

function resolve(
  column: CatalogColumn,
  types: ReadonlyMap<string, CatalogType>,
  owned: readonly CatalogSequence[],
): LiveColumn {
  let { modifier, isNotNull, expression } = column
  let declaredDimensions = column.dimensions
  let dimensions = 0
  const domains: CatalogType[] = []
  let base = lookUp(types, column.type)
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
    base = lookUp(types, next)
  }
  const sizes = sizesOf(base, modifier, column.typeSql)
  const resolved = { base, domains, sizes, dimensions, isNotNull, expression }
  return { ...column, ...resolved, ...sequenceOf(column, owned), own: column }
}

export function checkRunner(db: unknown): Runner {
  if (db instanceof Runner) return db
  throw new BuildError(`Expected the database that connect returns, but got ${describe(db)}.`)
}

export async function readCatalog(db: Runner, filter?: TableFilter): Promise<Catalog> {
  const { catalog } = await checkRunner(db).one(catalogQuery(filter), { prepare: false })
  const types = new Map(catalog.types.map(type => [type.id, type]))
  const owned = groupBy(catalog.sequences, sequence => sequence.owner?.table)
  const tables = catalog.tables.map(table => {
    const sequences = owned.get(table.id) ?? []
    return { ...table, columns: table.columns.map(column => resolve(column, types, sequences)) }
  })
  return { ...catalog, tables }
}
