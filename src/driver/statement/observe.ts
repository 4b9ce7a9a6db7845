// Tells whoever is watching of a statement: the `onQuery` hook, the tracer and the tracing channel.
import { callHook, type DatabaseOptions } from '../options.js'
import { createTracingChannel } from '../runtime.js'
import type { Attempt } from './errors.js'
import { inStatementSpan, type SpanPlace } from './spans.js'

/** What the tracing channel `tusq:query` publishes. */
interface Trace {
  readonly sql: string
  rowCount?: number
}

const tracing = createTracingChannel('tusq:query')

export function isObserved(options: DatabaseOptions): boolean {
  return (
    options.onQuery !== undefined ||
    options.tracer !== undefined ||
    tracing?.hasSubscribers === true
  )
}

/** Subscribers see the row count, but never the rows. */
function traced<Done extends { count: number }>(
  trace: Trace,
  work: () => Promise<Done>,
): Promise<Done> {
  if (!tracing?.hasSubscribers) return work()
  return new Promise((resolve, reject) => {
    let finish = (): void => {}
    const counted = async (): Promise<void> => {
      const done = await work()
      trace.rowCount = done.count
      finish = () => resolve(done)
    }
    tracing.tracePromise(counted, trace).then(() => finish(), reject)
  })
}

export async function observe<Done extends { count: number }>(
  options: DatabaseOptions,
  attempt: Attempt,
  place: SpanPlace,
  work: () => Promise<Done>,
  start = performance.now(),
): Promise<Done> {
  const { onQuery, showValues, tracer } = options
  const spanned = tracer ? () => inStatementSpan(tracer, options, attempt, place, work) : work
  const subject = { sql: attempt.sql, ...(showValues && { params: attempt.values }) }
  try {
    const done = await traced({ ...subject }, spanned)
    callHook(onQuery, { ...subject, durationMs: performance.now() - start, rowCount: done.count })
    return done
  } catch (error) {
    if (error instanceof Error) {
      callHook(onQuery, { ...subject, durationMs: performance.now() - start, error })
    }
    throw error
  }
}
