import type { Lock } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { checkOptions, oneOf } from '../../common/option-checks.js'
import type { Scope } from '../source/scope.js'

/** The options of `forUpdate` and the other row locks. */
export interface LockOptions<Name = string> {
  /** Locks the rows of these tables only. */
  readonly of?: readonly Name[]
  /** Fails at once on a row that is locked. */
  readonly nowait?: boolean
  /** Leaves out the rows that are locked. */
  readonly skipLocked?: boolean
}

export function lockOf(
  strength: string,
  { entries }: Scope,
  options: LockOptions<unknown> = {},
): Lock {
  checkOptions(options, ['of', 'nowait', 'skipLocked'], 'a row lock')
  const { of = [], nowait, skipLocked } = options
  if (nowait && skipLocked) throw new BuildError('A row lock takes nowait or skipLocked, not both.')

  const names = entries.flatMap(entry => entry.name ?? [])
  const chosen = [of].flat().map(name => oneOf(name, names, 'A table to lock'))
  const tables = entries.filter(entry => chosen.includes(`${entry.name}`)).map(entry => entry.table)
  const wait = skipLocked ? 'SKIP LOCKED' : undefined
  return { strength, of: tables, wait: nowait ? 'NOWAIT' : wait }
}
