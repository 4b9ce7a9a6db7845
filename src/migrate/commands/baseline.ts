import type { Database } from '../../driver/database.js'
import { withCallbacks } from '../callbacks.js'
import type { Context } from '../context.js'
import { MigrationError } from '../error.js'
import type { MigrateOptions } from '../settings.js'
import { baselineEntry, startHistory } from '../start-history.js'
import { versionKey } from '../version.js'
import { withContext } from '../with-context.js'

async function markBaseline(context: Context): Promise<void> {
  const { history } = context
  const entry = baselineEntry(context)
  if (!(await history.exists())) return await startHistory(context, entry)

  const earlier = (await history.rows()).find(row => row.type === 'BASELINE')
  const isSameVersion = versionKey(`${earlier?.version}`) === versionKey(`${entry.version}`)
  if (isSameVersion && earlier?.description === entry.description) return
  throw new MigrationError(
    earlier
      ? `${history.name} has the baseline ${earlier.version} ("${earlier.description}") already.`
      : `${history.name} exists already, so the database needs no baseline. Run migrate.`,
  )
}

/**
 * Starts the history of an existing database. Files up to `baselineVersion` then never run.
 * @example await baseline(db, { baselineVersion: '12' })
 */
export function baseline(db: Database, options: MigrateOptions = {}): Promise<{ version: string }> {
  return withContext(db, options, async context => {
    await context.lock.hold(() => withCallbacks(context, 'Baseline', () => markBaseline(context)))
    return { version: `${baselineEntry(context).version}` }
  })
}
