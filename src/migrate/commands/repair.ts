import type { Database } from '../../driver/database.js'
import { type Context, withContext } from '../context.js'
import { withLock } from '../lock.js'
import type { MigrateOptions } from '../settings.js'
import { entryOf, isExempt } from '../status.js'
import { readStatuses } from './inspect.js'

/** The scripts whose history `repair` changed. */
export interface RepairResult {
  /** They had failed, and will run again. */
  readonly removed: string[]
  /** Their files are gone. */
  readonly deleted: string[]
  /** Their files had changed, and are now accepted. */
  readonly realigned: string[]
}

async function repairHistory(context: Context): Promise<RepairResult> {
  const { history, settings } = context
  const result: RepairResult = { removed: [], deleted: [], realigned: [] }
  for (const row of await history.rows()) {
    if (row.success) continue
    await history.remove(row.rank)
    result.removed.push(row.script)
  }
  for (const status of await readStatuses(context)) {
    const { row, file, state } = status
    if (row && file && status.hasChanged) {
      await history.realign(row.rank, entryOf(file))
      result.realigned.push(file.script)
    } else if (row && (state === 'missing' || state === 'future') && !isExempt(status, settings)) {
      await history.add({ ...row, type: 'DELETE' }, true)
      result.deleted.push(row.script)
    }
  }
  return result
}

/**
 * Makes the history agree with the files. It changes nothing else, and undoes no failed file's work.
 * @example await repair(db, { locations: ['migrations'] })
 */
export function repair(db: Database, options: MigrateOptions = {}): Promise<RepairResult> {
  return withContext(db, options, context =>
    withLock(context, () => context.connection.transaction(() => repairHistory(context))),
  )
}
