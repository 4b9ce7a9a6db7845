import { BuildError } from '../../common/errors.js'
import { checkOptions, oneOf } from '../../common/option-checks.js'
import type { Runner } from '../../driver/runner.js'
import { readCatalog } from '../catalog/read.js'
import type { LiveTable } from '../catalog/shapes.js'
import { ModelWriter } from './writer.js'

/** What `pullModels` gives. */
export interface PulledModels {
  /** A TypeScript module. The same schema always gives the same text. */
  readonly source: string
  /** What needs a look, such as a column whose type tusq does not know. */
  readonly warnings: string[]
}

/** By its columns, as its name is a setting. */
function isMigrationHistory({ columns }: LiveTable): boolean {
  return columns.length === 10 && columns[0]?.name === 'installed_rank'
}

/**
 * The source of a model for each table and view, by default of every schema.
 * @example const { source, warnings } = await pullModels(db, { schemas: ['public'] })
 */
export async function pullModels(
  db: Runner,
  options: { schemas?: readonly string[] | undefined } = {},
): Promise<PulledModels> {
  checkOptions(options, ['schemas'], 'pullModels')
  const catalog = await readCatalog(db)
  const existing = catalog.schemas.filter(name => !/^pg_|^information_schema$/.test(name))
  const { schemas = existing } = options
  if (!Array.isArray(schemas)) throw new BuildError("schemas takes a list, such as ['public'].")
  for (const schema of schemas) oneOf(schema, existing, 'A schema')

  const isWanted = (table: LiveTable): boolean =>
    schemas.includes(table.schema) && !table.isInternal && !isMigrationHistory(table)
  const tables = catalog.tables.filter(isWanted)
  const writer = new ModelWriter(tables)
  if (tables.length === 0) writer.warnings.push('There are no tables or views to pull.')
  return { source: writer.source(), warnings: writer.warnings }
}
