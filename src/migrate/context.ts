import type { Database } from '../driver/database.js'
import { callHook } from '../driver/options.js'
import { type Connection, withConnection } from './connection.js'
import { MigrationError } from './error.js'
import { Placeholders } from './files/placeholders.js'
import { type MigrationFile, scanFiles } from './files/scan.js'
import { History } from './history.js'
import { type MigrateOptions, type Progress, type Settings, settingsOf } from './settings.js'

/** What every command works with. */
export interface Context {
  readonly connection: Connection
  readonly settings: Settings
  readonly history: History
  /** The schemas that the migrations own, the default one first. */
  readonly schemas: readonly [string, ...string[]]
  readonly warnings: string[]
  report(type: Progress['type'], message: string): void
  readFiles(): MigrationFile[]
}

async function contextOf(connection: Connection, settings: Settings): Promise<Context> {
  const [row = []] = await connection.query('SELECT current_schema, current_user, current_catalog')
  const [currentSchema, user, database] = row
  const defaultSchema = settings.defaultSchema ?? settings.schemas[0] ?? currentSchema
  if (!defaultSchema) {
    throw new MigrationError('No schema in the search path exists. Name one in defaultSchema.')
  }

  const warnings: string[] = []
  const report: Context['report'] = (type, message) => {
    if (type === 'warning') warnings.push(message)
    callHook(settings.onProgress, { type, message })
  }
  const { table } = settings
  const builtIn = { defaultSchema, table, user: `${user}`, database: `${database}` }
  const placeholders = new Placeholders(settings.placeholders, builtIn)
  return {
    connection,
    settings,
    history: new History(connection, defaultSchema, table, settings.installedBy ?? builtIn.user),
    schemas: [defaultSchema, ...new Set(settings.schemas.filter(name => name !== defaultSchema))],
    warnings,
    report,
    readFiles: () => scanFiles(settings, placeholders, message => report('warning', message)),
  }
}

export async function withContext<T>(
  db: Database,
  options: MigrateOptions,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  const settings = settingsOf(options)
  return await withConnection(db, async connection => work(await contextOf(connection, settings)))
}
