// A prepared statement fails once its table has changed, or once it has been discarded.
import type { ServerError } from '../adapters/adapter.js'
import type { Call } from '../call.js'

/** Where the server finds that the result has other types now, or that the statement is gone. */
const STALE_ROUTINES = ['RevalidateCachedQuery', 'FetchPreparedStatement']

/** How it finds that a parameter's type no longer fits. */
const MISMATCH_CODES = ['42883', '42804']

const staleErrors = new WeakSet<object>()

/**
 * The same codes come from statements that have begun to run, and may have had an effect. Those
 * errors come from inside a function, or point to no place in the text.
 */
export function noteIfStale(error: Error, { code, routine, position, where }: ServerError): void {
  const isMismatch = MISMATCH_CODES.includes(code) && position !== undefined
  if (!where && (isMismatch || STALE_ROUTINES.includes(routine ?? ''))) staleErrors.add(error)
}

/** Whether a failed call can simply be run again, unprepared. Nothing of it was committed. */
export function isStale({ engine, bound, prepare }: Call, error: unknown): boolean {
  const wasRefused = error instanceof Error && staleErrors.has(error)
  return (
    wasRefused && prepare && engine.prepares && engine.primary.canPrepare && !engine.frameOf(bound)
  )
}
