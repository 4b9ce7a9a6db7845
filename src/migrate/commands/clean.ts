import { quoteName } from '../../common/quote.js'
import type { Database } from '../../driver/database.js'
import { type Context, withContext } from '../context.js'
import { MigrationError } from '../error.js'
import { withLock } from '../lock.js'
import { objectsIn } from '../objects.js'
import type { MigrateOptions } from '../settings.js'

async function dropEverything(context: Context): Promise<void> {
  const { connection, history, schemas } = context
  const creations = (await history.rows()).filter(row => row.type === 'SCHEMA')
  const created = creations.flatMap(row => row.script.match(/"(?:[^"]|"")*"/g) ?? [])

  for (const { kind, name } of await objectsIn(context)) {
    await connection.run(`DROP ${kind} IF EXISTS ${name} CASCADE`)
  }
  // A schema that was there before keeps its owner and its grants.
  for (const schema of schemas.map(quoteName).filter(name => created.includes(name))) {
    await connection.run(`DROP SCHEMA IF EXISTS ${schema} CASCADE`)
  }
}

/**
 * Drops everything in the migrations' schemas, the history too, and gives their names.
 * @example await clean(db, { cleanDisabled: false })
 */
export function clean(db: Database, options: MigrateOptions = {}): Promise<{ schemas: string[] }> {
  return withContext(db, options, async context => {
    if (context.settings.cleanDisabled) {
      throw new MigrationError(
        `clean would drop everything in ${context.schemas.join(', ')}, so it is disabled. ` +
          'If that is what you want, set cleanDisabled to false.',
      )
    }
    await withLock(context, () => context.connection.transaction(() => dropEverything(context)))
    return { schemas: [...context.schemas] }
  })
}
