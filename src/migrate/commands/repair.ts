import type { Database } from '../../driver/database.js'
import { withCallbacks } from '../callbacks.js'
import type { Context } from '../context.js'
import type { MigrateOptions } from '../settings.js'
import { entryOf, isCode, isExempt } from '../status.js'
import { withContext } from '../with-context.js'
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
    // Code has no file here, so nothing says that it is gone.
    const isGone = (state === 'missing' || state === 'future') && !isCode(status.entry)
    if (row && file && status.hasChanged) {
      await history.realign(row.rank, entryOf(file))
      result.realigned.push(file.script)
    } else if (row && isGone && !isExempt(status, settings)) {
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
  return withContext(db, options, context => {
    const mend = (): Promise<RepairResult> =>
      context.connection.transaction(() => repairHistory(context))
    return context.lock.hold(() => withCallbacks(context, 'Repair', mend))
  })
}
