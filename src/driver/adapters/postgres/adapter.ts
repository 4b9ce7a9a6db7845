import type { Writable } from 'node:stream'
import { finished } from 'node:stream/promises'
import type postgres from 'postgres'
import { isRecord } from '../../../common/js-values.js'
import type {
  Adapter,
  CopyRequest,
  Listener,
  Outcome,
  Request,
  ServerError,
  Session,
} from '../adapter.js'
import { templateOf } from './template.js'

/**
 * The pseudo-type `unknown`. The server still infers the type, and the driver neither serializes
 * the text again nor spends a round trip on asking.
 */
const UNKNOWN_OID = 705

/** A script of several statements gives a list of results. */
function lastOutcome(results: Outcome | Outcome[]): Outcome {
  if ('command' in results) return results
  const { command = null, columns = null } = results.at(-1) ?? {}
  return { command, columns, count: results.reduce((sum, { count }) => sum + (count ?? 0), 0) }
}

/** More would not fit into the arguments of a call. */
const MAX_TAGGED_PARAMETERS = 1000

function queryOf(sql: postgres.ISql, request: Request): postgres.PendingQuery<postgres.Row[]> {
  const params = request.params.map(text => sql.typed(text, UNKNOWN_OID))
  const prepare = request.prepare && !request.isScript
  const template =
    prepare && params.length <= MAX_TAGGED_PARAMETERS && templateOf(request.sql, params.length)
  return template
    ? sql(template, ...params)
    : sql.unsafe(request.sql, params, { prepare, simple: request.isScript })
}

function run(sql: postgres.ISql, request: Request): Promise<Outcome> {
  const { isScript, signal, decoders } = request
  const query = queryOf(sql, request)
    .values()
    // Every column stays text, unless the pool would decode it just as its declared type does.
    .parsers(({ parser }, index) => (parser === decoders?.[index] ? parser : null))
    .transform(false)
  if (signal) query.signal(signal)
  const outcome: Promise<Outcome> = query.forEach(request.onRow)
  return isScript ? outcome.then(lastOutcome) : outcome
}

async function copyIn(sql: postgres.ISql, request: CopyRequest): Promise<number> {
  const query = sql.unsafe(`COPY ${request.target} FROM STDIN ${request.options}`)
  // Once it has handed over the stream, the driver takes the query for ended, and would not cancel.
  const cancel = (): void => {
    Object.assign(query, { active: true })
    query.cancel().catch(() => {})
  }
  request.signal?.addEventListener('abort', cancel)
  try {
    const stream: Writable & { count?: number } = await query.writable()
    // The caller goes on to keep the event loop busy, so all has to be out before it is told.
    stream.write(request.data, () => setImmediate(() => request.onSent?.()))
    stream.end()
    await finished(stream)
    return stream.count ?? 0
  } finally {
    request.signal?.removeEventListener('abort', cancel)
  }
}

export class PostgresAdapter implements Adapter {
  readonly canCancel = true
  readonly canPrepare: boolean
  readonly hasOneSession: boolean

  constructor(
    readonly instance: postgres.Sql,
    private readonly isOurs: boolean,
  ) {
    this.canPrepare = instance.options.prepare
    // Without preparing, it may be behind a pooler, where one connection is many sessions.
    this.hasOneSession = instance.options.max === 1 && this.canPrepare
  }

  run(request: Request): Promise<Outcome> {
    return run(this.instance, request)
  }

  async reserve(signal?: AbortSignal): Promise<Session> {
    const pending = this.instance.reserve()
    const reserved = await (signal ? pending.signal(signal) : pending)
    return {
      run: request => run(reserved, request),
      copyIn: request => copyIn(reserved, request),
      release: () => reserved.release(),
    }
  }

  async listen(channel: string, listener: Listener): Promise<() => Promise<void>> {
    let hasListened = false
    const { unlisten } = await this.instance.listen(channel, listener.onPayload, () => {
      if (hasListened) listener.onGap()
      hasListened = true
    })
    return unlisten
  }

  serverError(error: unknown): ServerError | undefined {
    if (!isRecord(error) || error.name !== 'PostgresError') return undefined
    const fields = error as unknown as postgres.PostgresError
    return {
      ...fields,
      message: fields.message,
      schema: fields.schema_name,
      table: fields.table_name,
      column: fields.column_name,
      constraint: fields.constraint_name,
    }
  }

  async close(): Promise<void> {
    if (this.isOurs) await this.instance.end()
  }
}
