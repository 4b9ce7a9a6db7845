import { isRecord } from '../../common/js-values.js'
import type { ServerError } from './adapter.js'

/** For the drivers whose errors have the server's fields under our names. */
export function isServerError(error: unknown): error is ServerError {
  return isRecord(error) && 'severity' in error && typeof error.code === 'string'
}

/** Below 1, the server rounds floats. A database or a role may have it so, and our pools set it. */
export const FLOAT_DIGITS = 'extra_float_digits'

/** PgBouncer refuses a connection that sets it. */
export function refusesFloatDigits(error: ServerError | undefined): boolean {
  return error !== undefined && !error.routine && error.message.includes(FLOAT_DIGITS)
}
