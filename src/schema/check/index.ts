import { BuildError } from '../../common/errors.js'
import { describe } from '../../common/js-values.js'
import { checkOptions } from '../../common/option-checks.js'
import { quoteName } from '../../common/quote.js'
import type { Runner } from '../../driver/runner.js'
import { sql } from '../../dsl/sql.js'
import type { ModelInfo } from '../../model/info.js'
import * as pg from '../../types/pg.js'
import { checkRunner, readCatalog } from '../catalog/read.js'
import type { Catalog } from '../catalog/shapes.js'
import { blueprintOf } from '../ddl/blueprint.js'
import type { Blueprint } from '../ddl/shapes.js'
import { type Models, modelsOf } from '../models.js'
import { type Drift, DriftError } from './drift.js'
import { finderOf, Lookup } from './lookup.js'
import { compareObjects } from './objects.js'
import { compareModel } from './plain.js'
import { compareTable } from './tables.js'

function plainDifferences(
  models: readonly ModelInfo[],
  catalog: Catalog,
  tenant: string | undefined,
): Drift[] {
  const find = finderOf(catalog.tables, tenant)
  return models.flatMap(model => {
    const { schema, name } = model.table
    return compareModel(model, find({ schema, name }), tenant)
  })
}

async function allDifferences(
  db: Runner,
  models: readonly ModelInfo[],
  blueprint: Blueprint,
  tenant: string | undefined,
): Promise<Drift[]> {
  const catalog = await readCatalog(db)
  const lookup = new Lookup(catalog, tenant)
  const find = finderOf(catalog.tables, tenant)
  const ofTables = blueprint.tables.flatMap(table => {
    const name = { schema: table.schema ?? tenant, name: table.name }
    const live = find(name)
    return live ? compareTable(name, table, live, lookup) : []
  })

  const differences = plainDifferences(models, catalog, tenant)
  const keyOf = ({ problem, table, column }: Drift): string =>
    JSON.stringify([problem, table, column])
  const reported = new Set(differences.map(keyOf))
  for (const findings of [...ofTables, ...compareObjects(blueprint, catalog, lookup)]) {
    const confirmed = await findings.confirmed(db)
    differences.push(...confirmed.filter(drift => !reported.has(keyOf(drift))))
  }
  return differences
}

/** With it, the names in the models' expressions are found in the tenant's schema first. */
async function searchPathFor(db: Runner, tenant: string): Promise<string> {
  const query = sql`SELECT current_setting('search_path') AS path`.rows({ path: pg.text })
  const { path } = await db.one(query)
  return [quoteName(tenant), path].filter(Boolean).join(', ')
}

async function differencesOf(
  db: Runner,
  models: Models,
  tenant: string | undefined,
  isStrict: boolean,
): Promise<Drift[]> {
  const infos = modelsOf(models)
  if (!isStrict) {
    const names = infos.map(model => model.table.name)
    return plainDifferences(infos, await readCatalog(db, names), tenant)
  }
  const blueprint = blueprintOf(models)
  const settings: Record<string, string> = { jit: 'off' }
  if (tenant !== undefined) settings.search_path = await searchPathFor(db, tenant)
  return db.transaction(tx => allDifferences(tx, infos, blueprint, tenant), { settings })
}

/**
 * Rejects with a `DriftError` unless the database has what the models declare. It only reads.
 * `schema` is where to look for the models that name none, as with `withSchema`. `strict` compares
 * the whole of each table: its indexes, constraints, defaults, comments and all the rest.
 * @example await checkModels(db, [User, Order])
 */
export async function checkModels(
  db: Runner,
  models: Models,
  options: { schema?: string | undefined; strict?: boolean | undefined } = {},
): Promise<void> {
  checkOptions(options, ['schema', 'strict'], 'checkModels')
  const { schema, strict = false } = options
  if (typeof strict !== 'boolean') {
    throw new BuildError(`strict takes true or false, but got ${describe(strict)}.`)
  }
  const differences = await differencesOf(checkRunner(db), models, schema, strict)
  if (differences.length > 0) throw new DriftError(differences)
}
