// What validation finds, and what to do about it.
import type { Settings, Spelling } from './settings.js'
import { isCode, isExempt, type MigrationState, type Status } from './status.js'

const explanations: Partial<Record<MigrationState, (spell: Spelling) => string>> = {
  missing: () =>
    'was applied, but its file is gone. Restore the file, or run repair to mark it deleted.',
  future: () => 'was applied, but is newer than every file here. Get the latest files.',
  ignored: spell =>
    `was not applied, but a higher version was. Give it a higher version, or set ${spell('outOfOrder')}.`,
  pending: () => 'has not been applied. Run migrate.',
}

const FAILED =
  'failed or was interrupted outside a transaction, so it may be partly applied. ' +
  'Undo what it did, run repair, and then migrate again.'

const RESTORED =
  'was applied, and then marked as deleted by repair, so it counts as not applied. ' +
  'To keep it from running again, remove its row of the type DELETE from the history table.'

function changeIn({ row, file }: Status): string {
  if (row?.type !== file?.type) return `was applied as ${row?.type}, and is now an SQL file`
  if (row?.description !== file?.description) {
    return `has another description than when it was applied ("${row?.description}")`
  }
  return `has changed since it was applied (checksum ${row?.checksum}, now ${file?.checksums[0]})`
}

/** The row is the only record that the code has run, so the advice must not remove it. */
function adviceOnCode({ entry, state }: Status, settings: Settings): string {
  const what = `is a Java or script migration (${entry.type}) that Flyway applied.`
  const kind = entry.version === null ? 'repeatable' : 'versioned'
  if (state === 'future') return `${what} Give the next file a version above ${entry.version}.`
  const patterns = [...settings.ignoreMigrationPatterns, `${kind}:missing`]
  return (
    `${what} To keep its row and go on, set ${settings.spell('ignoreMigrationPatterns', patterns)}. ` +
    'tusq cannot run it, so a new database needs the same changes in SQL.'
  )
}

export function describeProblem(status: Status, settings: Settings): string {
  const name = status.file?.path ?? status.entry.script
  if (status.state === 'failed') return `${name} ${FAILED}`
  if (status.wasDeleted) return `${name} ${RESTORED}`
  if (!status.file && isCode(status.entry)) return `${name} ${adviceOnCode(status, settings)}`
  if (!status.hasChanged) return `${name} ${explanations[status.state]?.(settings.spell)}`
  return `${name} ${changeIn(status)}. Restore it, or run repair to accept it as it is.`
}

export function isProblem(status: Status, settings: Settings): boolean {
  if (status.state === 'failed' || status.hasChanged) return true
  return status.state in explanations && !isExempt(status, settings)
}
