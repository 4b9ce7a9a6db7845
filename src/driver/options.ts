import { BuildError } from '../common/errors.js'
import type { Tracer } from './tracer.js'

/** What `onQuery` is told about a statement that has ended. */
export interface QueryEvent {
  readonly sql: string
  readonly durationMs: number
  /** The rows returned or affected. Absent after an error. */
  readonly rowCount?: number
  readonly error?: Error
  /** Present only with `showValues`. */
  readonly params?: readonly unknown[]
}

/** A notice or a warning from the server. */
export interface Notice {
  readonly severity: string
  readonly code: string
  readonly message: string
  readonly detail: string | undefined
  readonly hint: string | undefined
}

/** The options that `connect` takes on every driver. */
export interface DatabaseOptions {
  /** Whether statements are prepared on the server. True by default; PGlite never prepares. */
  readonly prepare?: boolean | undefined
  /** Whether errors and `onQuery` show parameter values and the server's detail. */
  readonly showValues?: boolean | undefined
  /** Called after every statement, BEGIN and COMMIT too. */
  readonly onQuery?: ((event: QueryEvent) => void) | undefined
  /** Gets the server's notices, which are otherwise dropped. */
  readonly onNotice?: ((notice: Notice) => void) | undefined
  /** Gets a span for each statement and each transaction. It is a `Tracer` of OpenTelemetry. */
  readonly tracer?: Tracer | undefined
  /** The `timeout` of every call that gives none, in milliseconds. PGlite refuses it. */
  readonly timeout?: number | undefined
  /** False keeps `db` out of transactions, so that only `tx` is in one. True by default. */
  readonly joinTransactions?: boolean | undefined
}

export const DATABASE_OPTIONS = [
  'prepare',
  'showValues',
  'onQuery',
  'onNotice',
  'tracer',
  'timeout',
  'joinTransactions',
] as const

/** The options of `db.close`. */
export interface CloseOptions {
  /** How many milliseconds the work in flight may take. What is left then is stopped. */
  readonly timeout?: number | undefined
}

/** The options of one statement. */
export interface RunOptions {
  /** Stops the statement on the server. PGlite cannot, and refuses it. */
  readonly signal?: AbortSignal | undefined
  /** As `signal`, after this many milliseconds, every wait included. `Infinity` lifts the default. */
  readonly timeout?: number | undefined
  /** False runs this statement unprepared. */
  readonly prepare?: boolean | undefined
  /** Reads from the primary, although a replica could serve the statement. */
  readonly primary?: boolean | undefined
}

export const RUN_OPTIONS = ['signal', 'timeout', 'prepare', 'primary'] as const

/** Timers and FETCH both count in 32 bits. */
const MAX_COUNT = 2 ** 31 - 1

export function checkCount(value: unknown, name: string, least = 1): void {
  if (value === undefined) return
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= MAX_COUNT)
    return
  throw new BuildError(`${name} must be a whole number from ${least} to ${MAX_COUNT}.`)
}

export function checkLimits({ timeout, signal }: Pick<RunOptions, 'timeout' | 'signal'>): void {
  if (timeout !== Number.POSITIVE_INFINITY) checkCount(timeout, 'timeout')
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw new BuildError("signal takes an AbortSignal, such as an AbortController's signal.")
  }
}

export function checkDatabaseOptions({ timeout, joinTransactions, tracer }: DatabaseOptions): void {
  checkLimits({ timeout })
  if (tracer !== undefined && typeof tracer?.startSpan !== 'function') {
    throw new BuildError("tracer takes a Tracer of OpenTelemetry, such as trace.getTracer('app').")
  }
  if (joinTransactions !== undefined && typeof joinTransactions !== 'boolean') {
    throw new BuildError('joinTransactions must be true or false.')
  }
}

export function cannotCancelError(): BuildError {
  return new BuildError(
    'PGlite cannot cancel a statement, so it takes no signal and no timeout. ' +
      'Pass them only if db.canCancel is true.',
  )
}

export function toNotice(notice: Partial<Record<keyof Notice, string | undefined>>): Notice {
  const { severity = 'NOTICE', code = '00000', message = '', detail, hint } = notice
  return { severity, code, message, detail, hint }
}

/** Calls a user's hook. Its failure must not pass for the statement's, nor go unseen. */
export function callHook<Argument>(
  hook: ((argument: Argument) => unknown) | undefined,
  argument: Argument,
  onError: (error: unknown) => void = console.error,
): void {
  try {
    const result = hook?.(argument)
    if (result instanceof Promise) result.catch(onError)
  } catch (error) {
    onError(error)
  }
}
