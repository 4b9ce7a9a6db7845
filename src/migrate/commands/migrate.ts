import type { Database } from '../../driver/database.js'
import { apply, sessionScripts } from '../apply.js'
import { type Context, withContext } from '../context.js'
import { MigrationError, refuseProblems } from '../error.js'
import type { MigrationFile } from '../files/scan.js'
import type { Entry } from '../history.js'
import { withLock } from '../lock.js'
import { objectsIn } from '../objects.js'
import { describeProblem, isProblem } from '../problems.js'
import { planScript } from '../script/plan.js'
import type { MigrateOptions } from '../settings.js'
import { baselineEntry, startHistory } from '../start-history.js'
import { type Status, statusesOf } from '../status.js'
import { highestVersion, isAtOrBelow } from '../version.js'

/** What `migrate` did. */
export interface MigrateResult {
  /** The files that it applied, in order. */
  readonly applied: { script: string; version: string | null; durationMs: number }[]
  /** The highest version that the database now has. */
  readonly version: string | null
  readonly warnings: string[]
}

/** The baseline that a database without a history needs, if it is not empty. */
async function neededBaseline(context: Context): Promise<Entry | undefined> {
  if (await context.history.exists()) return undefined
  const object = (await objectsIn(context)).find(({ kind }) => kind !== 'extension')
  if (!object) return undefined
  if (context.settings.baselineOnMigrate) return baselineEntry(context)
  throw new MigrationError(
    `The schema is not empty (it has the ${object.kind} ${object.name}), but there is no history ` +
      `in ${context.history.name}. Run baseline first, or set baselineOnMigrate.`,
  )
}

function checkStatuses(
  { settings, report }: Context,
  statuses: readonly Status[],
  files: readonly MigrationFile[],
): void {
  const failed = statuses.filter(({ state }) => state === 'failed')
  const failedVersion = failed.length === 1 ? failed[0]?.entry.version : undefined
  // A newer release's failure is no reason for this one not to start.
  const isFailureAhead = failedVersion && !isAtOrBelow(failedVersion, highestVersion(files))

  const problems: string[] = []
  for (const status of statuses) {
    if (status.state === 'pending') {
      if (status.wasDeleted)
        report('warning', `${status.file?.path} runs again, as repair had marked it as deleted.`)
      continue
    }
    const isFatal = status.state === 'failed' ? !isFailureAhead : settings.validateOnMigrate
    if (isProblem(status, settings) && isFatal) problems.push(describeProblem(status))
    else if (isProblem(status, settings) || status.state === 'future') {
      report('warning', describeProblem(status))
    }
  }
  refuseProblems('Nothing was applied, as the files and the history do not agree:', problems)
}

async function applyPending(context: Context, files: MigrationFile[]): Promise<MigrateResult> {
  const { history, settings, report, warnings } = context
  const baseline = await neededBaseline(context)
  if (baseline) {
    await startHistory(context, baseline)
    report('applied', `Made a baseline: the files up to version ${baseline.version} will not run`)
  }
  const statuses = statusesOf(await history.rows(), files, settings)
  checkStatuses(context, statuses, files)

  // All are read before any runs, so that a mistake in the last does not stop the run half way.
  const pending = statuses.flatMap(({ state, file }) => (state === 'pending' && file) || [])
  const scripts = pending.map(file => planScript(file, settings.mixed === true))
  await startHistory(context, undefined)
  const session = await sessionScripts(context)

  const applied: MigrateResult['applied'] = []
  for (const script of scripts) {
    const { script: name, version } = script.file
    report('applying', `Applying ${name}${script.isInTransaction ? '' : ' with no transaction'}`)
    const durationMs = await apply(context, script, session)
    applied.push({ script: name, version, durationMs })
    report('applied', `Applied ${name} in ${durationMs} ms`)
  }
  const earlier = statuses.filter(({ row, state }) => row?.success && state !== 'deleted')
  const version = highestVersion([...earlier.map(status => status.entry), ...applied])
  return { applied, version, warnings }
}

/**
 * Validates, and then applies each pending file in a transaction of its own. Runners that start
 * together take turns.
 * @example await migrate(db, { locations: ['migrations'] })
 */
export function migrate(db: Database, options: MigrateOptions = {}): Promise<MigrateResult> {
  return withContext(db, options, context => {
    const files = context.readFiles()
    return withLock(context, () => applyPending(context, files))
  })
}
