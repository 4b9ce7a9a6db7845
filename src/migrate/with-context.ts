import type { Database } from '../driver/database.js'
import { runCallbacks } from './callbacks.js'
import { withConnection } from './connection.js'
import { type Context, contextOf } from './context.js'
import { sourceOf } from './files/folders.js'
import { type MigrateOptions, settingsOf } from './settings.js'

/** Runs `afterConnect` before the work, and undoes its settings afterwards. */
export async function inSession<T>(
  context: Context,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  try {
    await runCallbacks(context, 'afterConnect')
    return await work(context)
  } finally {
    await context.session.end()
  }
}

/** Checks the options, and runs a command's work on a connection of its own. */
export async function withContext<T>(
  db: Database,
  options: MigrateOptions,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  const settings = settingsOf(options)
  return await withConnection(db, async connection =>
    inSession(await contextOf(connection, settings, sourceOf(settings)), work),
  )
}
