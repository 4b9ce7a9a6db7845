// Decides how a file's statements relate to transactions.
import { MigrationError } from '../error.js'
import type { SqlFile } from '../files/sql-file.js'
import type { Settings } from '../settings.js'
import { type ScriptStatement, splitStatements } from './split.js'

export interface Script<File extends SqlFile = SqlFile> {
  readonly file: File
  readonly statements: readonly ScriptStatement[]
  readonly isInTransaction: boolean
  /** Whether all of it commits at once, together with its history row. */
  readonly isAtomic: boolean
}

const nonTransactional = [
  /^(?:CREATE|DROP) (?:DATABASE|TABLESPACE|SUBSCRIPTION)\b/,
  /^(?:ALTER SYSTEM|VACUUM|DISCARD ALL)\b/,
  /^(?:CREATE (?:UNIQUE )?|DROP )INDEX CONCURRENTLY\b/,
  /^REINDEX (?:VERBOSE )?(?:SCHEMA|DATABASE|SYSTEM|\w+ CONCURRENTLY)\b/,
  /^ALTER TABLE .*\bDETACH PARTITION\b.* CONCURRENTLY$/,
]

export function refusesTransaction({ keywords }: ScriptStatement): boolean {
  return nonTransactional.some(pattern => pattern.test(keywords))
}

export function beginsTransaction({ keywords }: ScriptStatement): boolean {
  return /^(?:BEGIN|START TRANSACTION)\b/.test(keywords)
}

export function endsTransaction({ keywords }: ScriptStatement): boolean {
  return /^(?:COMMIT|END|ROLLBACK|ABORT)(?: WORK| TRANSACTION)?(?: AND .*)?$/.test(keywords)
}

export function commits(statement: ScriptStatement): boolean {
  return endsTransaction(statement) && /^(?:COMMIT|END)/.test(statement.keywords)
}

/** Whether it only sets things up, so that it stores nothing and takes no snapshot. */
export function isPreamble(statement: ScriptStatement): boolean {
  return beginsTransaction(statement) || /^(?:SET|RESET|LOCK|SHOW)\b/.test(statement.keywords)
}

function runsInTransaction(
  file: SqlFile,
  statements: readonly ScriptStatement[],
  { mixed, spell }: Settings,
): boolean {
  const refusing = statements.find(refusesTransaction)
  if (!refusing) return true
  if (mixed || statements.every(refusesTransaction)) return false
  throw new MigrationError(
    'This statement cannot run in a transaction, but others in the file can. Give it a file of ' +
      `its own, or put executeInTransaction=false in ${file.path}.conf, or set ${spell('mixed')}.`,
    { file: file.path, line: refusing.line },
  )
}

export function planScript<File extends SqlFile>(file: File, settings: Settings): Script<File> {
  const statements = splitStatements(file.sql(), file.path)
  const isInTransaction =
    file.conf.executeInTransaction ?? runsInTransaction(file, statements, settings)

  // A file that ends with its own COMMIT waits for ours, which takes the history row along.
  const last = statements.at(-1)
  if (isInTransaction && last && commits(last)) statements.pop()
  const isAtomic = isInTransaction && !statements.some(endsTransaction)
  return { file, statements, isInTransaction, isAtomic }
}
