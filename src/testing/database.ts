import { BuildError } from '../common/errors.js'
import { connect, type PgliteInstance } from '../driver/adapters/pglite/index.js'
import type { Database } from '../driver/database.js'
import type { DatabaseOptions } from '../driver/options.js'
import { type MigrateOptions, migrate } from '../migrate/index.js'
import { checkModels, createStatements, type Models } from '../schema/index.js'

/** The options of `createTestDatabase`. */
export interface TestDatabaseOptions extends DatabaseOptions {
  /** Their tables are created, unless there are migrations: then they are checked against those. */
  readonly models?: Models | undefined
  /** A folder, or the options of `migrate`. */
  readonly migrations?: string | URL | MigrateOptions | undefined
  /** An empty instance of your own, such as one with extensions. You close it yourself. */
  readonly pglite?: PgliteInstance | undefined
}

async function setUp(db: Database, { models, migrations }: TestDatabaseOptions): Promise<void> {
  if (migrations === undefined) {
    await db.batch(createStatements(models ?? []))
    return
  }
  const isFolder = typeof migrations === 'string' || migrations instanceof URL
  await migrate(db, isFolder ? { locations: [migrations] } : migrations)
  if (models) await checkModels(db, models)
}

/**
 * An in-memory PGlite with a schema. It takes seconds to start, so share it between tests, keep
 * them apart with `isolate`, and close it at the end.
 * @example const db = await createTestDatabase({ models: [User, Order] })
 */
export async function createTestDatabase(options: TestDatabaseOptions = {}): Promise<Database> {
  if (Array.isArray(options)) throw new BuildError('Pass the models as { models: [...] }.')
  const { models, migrations, pglite, ...rest } = options
  const db = connect(pglite, rest)
  try {
    await setUp(db, options)
    return db
  } catch (error) {
    await db.close()
    throw error
  }
}
