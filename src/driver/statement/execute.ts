// Runs the user's statements: one as it is, or several as one.
import type { Compiled } from '../../render/compiled.js'
import type { Call } from '../call.js'
import { transact } from '../transaction/transact.js'
import { joined, type Rows } from './result.js'
import { route } from './route.js'
import { isStale } from './stale.js'

export function execute(call: Call, compiled: Compiled): Promise<Rows> {
  // In a test's transaction a statement gets a savepoint, so that it fails alone, as on the pool.
  if (compiled.rest || (call.engine.sandbox && call.locate()?.isSandbox)) {
    return executeAll(call, [compiled], joined)
  }
  return route(call, compiled)
}

/** Runs statements in one transaction, and reads their results before it commits. */
export async function executeAll<T>(
  call: Call,
  statements: readonly Compiled[],
  read: (results: Rows[]) => T,
): Promise<T> {
  try {
    return await transact(call, async frame =>
      read(await pipeline(call.with({ bound: frame }), statements)),
    )
  } catch (error) {
    if (!isStale(call, error)) throw error
    return await executeAll(call.with({ prepare: false }), statements, read)
  }
}

/** Sends statements down a transaction's connection without waiting for one another. */
export function pipeline(call: Call, statements: readonly Compiled[]): Promise<Rows[]> {
  const send = async (compiled: Compiled): Promise<Rows> => route(call, compiled)
  const sendParts = (compiled: Compiled): Promise<Rows> =>
    compiled.rest ? inOrder([compiled, ...compiled.rest].map(send)).then(joined) : send(compiled)
  return inOrder(statements.map(sendParts))
}

/** Waits for all, so that a failure is the first statement's, and not one of its echoes. */
async function inOrder<T>(pending: readonly Promise<T>[]): Promise<T[]> {
  return (await Promise.allSettled(pending)).map(outcome => {
    if (outcome.status === 'rejected') throw outcome.reason
    return outcome.value
  })
}
