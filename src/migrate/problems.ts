// What validation finds, and what to do about it.
import type { Settings } from './settings.js'
import { isExempt, type MigrationState, type Status } from './status.js'

const explanations: Partial<Record<MigrationState, string>> = {
  missing: 'was applied, but its file is gone. Restore the file, or run repair to mark it deleted.',
  future: 'was applied, but is newer than every file here. Get the latest files.',
  ignored:
    'was not applied, but a higher version was. Give it a higher version, or set outOfOrder.',
  pending: 'has not been applied. Run migrate.',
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

export function describeProblem(status: Status): string {
  const name = status.file?.path ?? status.entry.script
  if (status.state === 'failed') return `${name} ${FAILED}`
  if (status.wasDeleted) return `${name} ${RESTORED}`
  if (!status.hasChanged) return `${name} ${explanations[status.state]}`
  return `${name} ${changeIn(status)}. Restore it, or run repair to accept it as it is.`
}

export function isProblem(status: Status, settings: Settings): boolean {
  if (status.state === 'failed' || status.hasChanged) return true
  return status.state in explanations && !isExempt(status, settings)
}
