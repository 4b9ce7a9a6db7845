import { QueryError } from '../../common/errors.js'
import type { Call } from '../call.js'

/** How a prepared statement fails once its table has changed, or it has been discarded. */
const STALE_CODES = ['0A000', '26000', '42883', '42804']

/** Whether a failed call can simply be run again, unprepared. Nothing of it was committed. */
export function isStale({ engine, bound, prepare }: Call, error: unknown): boolean {
  const mayBeStale = error instanceof QueryError && STALE_CODES.includes(error.code)
  return mayBeStale && prepare && engine.prepares && !engine.frameOf(bound)
}
