// Decides which of our errors a driver's failure is. That says whether the statement had an effect.
import { ConnectionError, DecodeError, EncodeError } from '../../common/errors.js'
import type { ServerError } from '../adapters/adapter.js'
import type { Call } from '../call.js'
import type { Lease } from '../pool/lease.js'
import type { Frame } from '../transaction/frame.js'
import {
  type Attempt,
  canceledError,
  codeOf,
  connectionError,
  IN_FAILED_TRANSACTION,
  QUERY_CANCELED,
  queryError,
} from './errors.js'
import { noteIfStale } from './stale.js'

/** Where a statement ran that had a connection to itself. */
interface Place {
  readonly lease: Lease
  readonly frame: Frame | undefined
  /** Whether nothing is left of the statement if its connection is lost. */
  readonly isUndone: boolean
}

/** As a failed login or a killed backend does. A pooler's own errors name no routine. */
function endsSession({ severity, code, routine }: ServerError): boolean {
  return severity === 'FATAL' || severity === 'PANIC' || (code.startsWith('08') && !routine)
}

function sizeError(error: unknown): Error | undefined {
  if (codeOf(error) === 'ERR_STRING_TOO_LONG') {
    return new DecodeError('A value of the result is too long for a string. Select it in pieces.')
  }
  if (!(error instanceof RangeError)) return undefined
  return new EncodeError('The statement is too large to send. Split it, or use copyIn.', undefined)
}

function classify(call: Call, error: unknown, attempt: Attempt, place?: Place): Error {
  const { engine } = call
  const expiry = call.deadline?.expiry ?? place?.frame?.deadline.expiry ?? engine.shutdown.expiry
  if (expiry && codeOf(error) === QUERY_CANCELED) return canceledError(attempt, expiry)

  const fields = engine.primary.serverError(error)
  if (fields && !endsSession(fields)) {
    const cause = fields.code === IN_FAILED_TRANSACTION ? place?.frame?.failure : undefined
    const failure = queryError(fields, attempt, engine.options.showValues === true, cause)
    noteIfStale(failure, fields)
    return failure
  }
  if (!expiry || !place?.lease.isAbandoned) return sizeError(error) ?? connectionError(error)
  if (place.isUndone) return canceledError(attempt, expiry)
  return new ConnectionError(
    'Time was up and the server did not answer, so the connection was given up. ' +
      'The statement may or may not have run.',
    'CONNECTION_DESTROYED',
  )
}

export function translate(call: Call, error: unknown, attempt: Attempt, place?: Place): Error {
  const failure = classify(call, error, attempt, place)
  place?.frame?.fail(failure)
  return failure
}
