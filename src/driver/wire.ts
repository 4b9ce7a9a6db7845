// Sends one statement to one executor, and reports it to whoever is watching.
import type { Compiled } from '../render/compiled.js'
import type { Adapter, CopyRequest, Executor, Session } from './adapters/adapter.js'
import { Call, EVERY_ROW } from './call.js'
import {
  type Attempt,
  canceledError,
  codeOf,
  connectionError,
  QUERY_CANCELED,
  queryError,
} from './failure.js'
import { callHook, type DatabaseOptions } from './options.js'
import { Result } from './result.js'
import { createTracingChannel } from './runtime.js'

const PLAIN_CALL = new Call(EVERY_ROW)

/** What the tracing channel `tusq:query` publishes. */
interface Trace {
  readonly sql: string
  rowCount?: number
}

const tracing = createTracingChannel('tusq:query')

/** Subscribers see the row count, but never the rows. */
async function traced<Done extends { count: number }>(
  trace: Trace,
  work: () => Promise<Done>,
): Promise<Done> {
  let done: Done | undefined
  await tracing?.tracePromise(async () => {
    done = await work()
    trace.rowCount = done.count
  }, trace)
  return done as Done
}

export class Wire {
  constructor(
    private readonly adapter: Adapter,
    private readonly options: DatabaseOptions,
  ) {}

  send(executor: Executor, compiled: Compiled, call: Call = PLAIN_CALL): Promise<Result> {
    return this.#isObserved
      ? this.#observe(compiled, () => this.#send(executor, compiled, call))
      : this.#send(executor, compiled, call)
  }

  async copyIn(session: Session, request: CopyRequest): Promise<number> {
    const { target, options, data, signal } = request
    const attempt = {
      sql: `COPY ${target} FROM STDIN ${options}`.trimEnd(),
      params: [data],
      values: [],
    }
    if (signal?.aborted) throw canceledError(attempt, signal)
    const copy = async (): Promise<{ count: number }> => {
      try {
        return { count: await session.copyIn(request) }
      } catch (error) {
        throw this.#translate(error, attempt, signal)
      }
    }
    return (await (this.#isObserved ? this.#observe(attempt, copy) : copy())).count
  }

  async reserve(adapter: Adapter, attempt: Attempt, signal?: AbortSignal): Promise<Session> {
    if (signal?.aborted) throw canceledError(attempt, signal)
    try {
      return await adapter.reserve(signal)
    } catch (error) {
      throw this.#translate(error, attempt, signal)
    }
  }

  get #isObserved(): boolean {
    return this.options.onQuery !== undefined || tracing?.hasSubscribers === true
  }

  /** Not an async function, whose extra promises would show in the time of a small query. */
  #send(
    executor: Executor,
    compiled: Compiled,
    { wanted, signal, prepare }: Call,
  ): Promise<Result> {
    if (signal?.aborted) return Promise.reject(canceledError(compiled, signal))
    const result = new Result(compiled.reader, wanted)
    const outcome = executor.run({
      sql: compiled.sql,
      params: compiled.params,
      isScript: compiled.isScript,
      prepare: prepare && compiled.isReusable && this.options.prepare !== false,
      signal,
      decoders: compiled.reader?.decoders,
      onRow: cells => result.add(cells),
    })
    return outcome.then(
      done => result.finish(done),
      error => Promise.reject(this.#translate(error, compiled, signal)),
    )
  }

  #translate(error: unknown, attempt: Attempt, signal: AbortSignal | undefined): Error {
    if (signal?.aborted && codeOf(error) === QUERY_CANCELED) return canceledError(attempt, signal)
    const fields = this.adapter.serverError(error)
    // A fatal error ends the session, as a failed login or a killed backend does.
    if (fields?.severity === 'FATAL' || fields?.severity === 'PANIC') return connectionError(error)
    return fields
      ? queryError(fields, attempt, this.options.showValues === true)
      : connectionError(error)
  }

  async #observe<Done extends { count: number }>(
    attempt: Attempt,
    work: () => Promise<Done>,
  ): Promise<Done> {
    const { onQuery, showValues } = this.options
    const subject = { sql: attempt.sql, ...(showValues && { params: attempt.values }) }
    const start = performance.now()
    try {
      const done = await (tracing?.hasSubscribers ? traced({ ...subject }, work) : work())
      callHook(onQuery, { ...subject, durationMs: performance.now() - start, rowCount: done.count })
      return done
    } catch (error) {
      callHook(onQuery, {
        ...subject,
        durationMs: performance.now() - start,
        error: error as Error,
      })
      throw error
    }
  }
}
