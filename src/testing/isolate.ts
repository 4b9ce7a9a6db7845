import { type Database, engineOf } from '../driver/database.js'
import { openSandbox } from '../driver/transaction/sandbox.js'

/** Undoes a test's work. Call it, return it from vitest's `beforeEach`, or use `await using`. */
export interface Rollback extends AsyncDisposable {
  (): Promise<void>
}

/**
 * Runs everything on `db` in one transaction from now on, until it is rolled back. Code under test
 * joins it from any async context: its own transactions become savepoints, and a statement that
 * fails does not spoil the next.
 * @example beforeEach(() => isolate(db))
 */
export async function isolate(db: Database): Promise<Rollback> {
  const rollBack = await openSandbox(engineOf(db))
  return Object.assign(rollBack, { [Symbol.asyncDispose]: rollBack })
}
