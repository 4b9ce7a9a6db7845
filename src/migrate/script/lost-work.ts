// A migration whose work would not be stored must not be recorded as applied.
import { MigrationError } from '../error.js'
import { beginsTransaction, commits, endsTransaction, isPreamble, type Script } from './plan.js'
import type { ScriptStatement } from './split.js'

const ROLLED_BACK =
  'The file ends by rolling its work back, so it cannot be recorded as applied. ' +
  'Write COMMIT here, or take out what is not meant to stay.'

const UNDOES_TOO_MUCH =
  "The whole file is in a transaction, so this would also undo what comes before the file's own " +
  'BEGIN. Use SAVEPOINT and ROLLBACK TO SAVEPOINT.'

const PREPARED =
  'This leaves the work of the file uncommitted, so it cannot be recorded as applied. ' +
  'Write COMMIT here.'

function rollsBack(statement: ScriptStatement): boolean {
  return endsTransaction(statement) && !commits(statement)
}

function isWork(statement: ScriptStatement): boolean {
  return !isPreamble(statement) && !endsTransaction(statement)
}

/** A select of constants, as a script has for a last word. */
function isRemark({ sql }: ScriptStatement): boolean {
  return /^select\s+(?:'[^']*'|\d+)(?:\s+as\s+\w+)?$/i.test(sql)
}

export function refuseLostWork({ file, statements, isInTransaction }: Script): void {
  const refuse = (problem: string, { line }: ScriptStatement): never => {
    throw new MigrationError(problem, { file: file.path, line })
  }
  const last = statements.findLast(
    statement => rollsBack(statement) || (isWork(statement) && !isRemark(statement)),
  )
  if (last && rollsBack(last)) refuse(ROLLED_BACK, last)

  let hasBegun = false
  let hasWorkOutside = false
  for (const statement of statements) {
    if (statement.keywords === 'PREPARE TRANSACTION') refuse(PREPARED, statement)
    if (rollsBack(statement) && isInTransaction && hasWorkOutside) {
      refuse(UNDOES_TOO_MUCH, statement)
    }
    if (endsTransaction(statement)) [hasBegun, hasWorkOutside] = [false, false]
    else if (beginsTransaction(statement)) hasBegun = true
    else if (isWork(statement) && !hasBegun) hasWorkOutside = true
  }
}
