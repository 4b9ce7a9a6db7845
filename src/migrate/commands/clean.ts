import { quoteName } from '../../common/quote.js'
import type { Database } from '../../driver/database.js'
import { withCallbacks } from '../callbacks.js'
import type { Context } from '../context.js'
import { MigrationError } from '../error.js'
import { objectsIn } from '../objects.js'
import type { MigrateOptions } from '../settings.js'
import { withContext } from '../with-context.js'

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
    const { connection, lock, settings } = context
    if (settings.cleanDisabled) {
      throw new MigrationError(
        `clean would drop everything in ${context.schemas.join(', ')}, so it is disabled. ` +
          `If that is what you want, set ${settings.spell('cleanDisabled', false)}.`,
      )
    }
    const drop = (): Promise<void> => connection.transaction(() => dropEverything(context))
    await lock.hold(() => withCallbacks(context, 'Clean', drop))
    return { schemas: [...context.schemas] }
  })
}
