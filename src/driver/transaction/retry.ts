import { CommitUnknownError, QueryError } from '../../common/errors.js'

const FIRST_BACKOFF_MS = 10
const MAX_BACKOFF_MS = 1000

/** Also true for an error that the callback wrapped, or swallowed. */
function isConflict(error: unknown, depth = 0): boolean {
  if (error instanceof QueryError) return error.code === '40001' || error.code === '40P01'
  if (!(error instanceof Error) || error instanceof CommitUnknownError) return false
  return depth < 10 && isConflict(error.cause, depth + 1)
}

/** Tries a transaction again after a serialization failure or a deadlock, with jittered backoff. */
export async function withRetries<T>(retries: number, tryOnce: () => Promise<T>): Promise<T> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await tryOnce()
    } catch (error) {
      if (attempt >= retries || !isConflict(error)) throw error
    }
    const delay = Math.random() * Math.min(FIRST_BACKOFF_MS * 2 ** attempt, MAX_BACKOFF_MS)
    await new Promise(resolve => setTimeout(resolve, delay))
  }
}
