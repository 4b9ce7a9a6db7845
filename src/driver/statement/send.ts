// Hands one statement to an adapter, and makes a result or one of our errors of the answer.
import type { Compiled } from '../../render/compiled.js'
import type { Adapter, CopyRequest, Executor, Session } from '../adapters/adapter.js'
import type { Call } from '../call.js'
import type { Frame } from '../transaction/frame.js'
import {
  type Attempt,
  canceledError,
  codeOf,
  connectionError,
  QUERY_CANCELED,
  queryError,
} from './errors.js'
import { isObserved, observe } from './observe.js'
import { Result } from './result.js'

function translate({ engine, signal }: Call, error: unknown, attempt: Attempt): Error {
  if (signal?.aborted && codeOf(error) === QUERY_CANCELED) return canceledError(attempt, signal)
  const fields = engine.primary.serverError(error)
  // A fatal error ends the session, as a failed login or a killed backend does.
  if (!fields || fields.severity === 'FATAL' || fields.severity === 'PANIC') {
    return connectionError(error)
  }
  return queryError(fields, attempt, engine.options.showValues === true)
}

/** Not an async function, whose extra promises would show in the time of a small query. */
function transmit(call: Call, executor: Executor, compiled: Compiled): Promise<Result> {
  const { signal } = call
  if (signal?.aborted) return Promise.reject(canceledError(compiled, signal))
  const result = new Result(compiled.reader, call.wanted)
  const outcome = executor.run({
    sql: compiled.sql,
    params: compiled.params,
    isScript: compiled.isScript,
    prepare: call.prepare && compiled.isReusable && call.engine.options.prepare !== false,
    signal,
    decoders: compiled.reader?.decoders,
    onRow: cells => result.add(cells),
  })
  return outcome.then(
    done => result.finish(done),
    error => Promise.reject(translate(call, error, compiled)),
  )
}

export function send(call: Call, executor: Executor, compiled: Compiled): Promise<Result> {
  const { options } = call.engine
  return isObserved(options)
    ? observe(options, compiled, () => transmit(call, executor, compiled))
    : transmit(call, executor, compiled)
}

export function sendIn(call: Call, frame: Frame, compiled: Compiled): Promise<Result> {
  return send(call, frame.session, compiled).catch(error => {
    frame.fail(error)
    throw error
  })
}

/** Gives the number of rows. */
export async function sendCopy(
  call: Call,
  session: Session,
  request: CopyRequest,
): Promise<number> {
  const { engine, signal } = call
  const sql = `COPY ${request.target} FROM STDIN ${request.options}`.trimEnd()
  const attempt = { sql, params: [request.data], values: [] }
  if (signal?.aborted) throw canceledError(attempt, signal)
  const copy = async (): Promise<{ count: number }> => {
    try {
      return { count: await session.copyIn({ ...request, signal }) }
    } catch (error) {
      throw translate(call, error, attempt)
    }
  }
  return (await observe(engine.options, attempt, copy)).count
}

/** Waits for a connection on which to send `first`. */
export async function reserve(call: Call, adapter: Adapter, first: Attempt): Promise<Session> {
  if (call.signal?.aborted) throw canceledError(first, call.signal)
  try {
    return await adapter.reserve(call.signal)
  } catch (error) {
    throw translate(call, error, first)
  }
}
