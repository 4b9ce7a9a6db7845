// When its stack overflows, PGlite stops in the middle of the statement and answers with nothing.
// After that it gives empty results, or freezes the process at the next error.
import { ConnectionError } from '../../../common/errors.js'
import type { PgliteInstance } from './instance.js'

const crashed = new WeakSet<PgliteInstance>()

export function hasCrashed(pglite: PgliteInstance): boolean {
  return crashed.has(pglite)
}

/** Throws if an answer is missing, or ever has been. */
export function checkAlive(pglite: PgliteInstance, hasAnswered = true): void {
  if (!hasAnswered) crashed.add(pglite)
  if (!crashed.has(pglite)) return
  throw new ConnectionError(
    'PGlite stopped in a statement without an answer, as it does when a statement nests or a ' +
      'trigger recurses too deeply. This instance cannot be used any more: close it, and open another.',
    'PGLITE_CRASHED',
  )
}
