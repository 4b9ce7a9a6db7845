import type { Writable } from 'node:stream'
import { finished } from 'node:stream/promises'
import type postgres from 'postgres'
import type { CopyRequest, Outcome, Request, Session } from '../adapter.js'
import { type Query, queryOf, runQuery } from './query.js'
import type { StatementTexts } from './texts.js'

/**
 * What the driver puts on a query that it has sent. It is not documented, but it is the only way to
 * the server's status and to the socket. The tests of deadlines and of raw SQL pin each member.
 */
interface DriverConnection {
  readonly status: 'I' | 'T' | 'E'
  readonly closed: unknown
  readonly sent: readonly { readonly query: Query | null }[]
  destroy(): void
}

export class PostgresSession implements Session {
  #firstQuery: object | undefined
  #known: DriverConnection | undefined
  #isDestroyed = false

  constructor(
    private readonly reserved: postgres.ReservedSql,
    private readonly texts: StatementTexts,
  ) {}

  get #connection(): DriverConnection | undefined {
    this.#known ??= this.#firstQuery && Reflect.get(this.#firstQuery, 'connection')
    return this.#known
  }

  get status(): Session['status'] {
    const connection = this.#connection
    // The driver refuses a query for a closed connection before it links the two.
    const wasRefused = !connection && this.#firstQuery && Reflect.get(this.#firstQuery, 'settled')
    if (this.#isDestroyed || connection?.closed || wasRefused) return 'lost'
    return connection && connection.status !== 'I' ? 'open' : 'idle'
  }

  run(request: Request): Promise<Outcome> {
    const query = queryOf(this.reserved, this.texts, request)
    this.#firstQuery ??= query
    return runQuery(query, request)
  }

  async copyIn({ target, options, data, onSent }: CopyRequest): Promise<number> {
    const query = this.reserved.unsafe(`COPY ${target} FROM STDIN ${options}`)
    this.#firstQuery ??= query
    const stream: Writable & { count?: number } = await query.writable()
    // The caller goes on to keep the event loop busy, so all has to be out before it is told.
    stream.write(data, () => setImmediate(() => onSent?.()))
    stream.end()
    await finished(stream)
    return stream.count ?? 0
  }

  async cancel(): Promise<void> {
    const running = this.#connection?.sent[0]?.query
    // Once it has handed over the stream of a COPY, the driver takes the query for ended.
    if (running) await Object.assign(running, { active: true }).cancel()
  }

  destroy(): void {
    this.#isDestroyed = true
    this.#connection?.destroy()
  }

  release(): void {
    this.#firstQuery = undefined
    this.reserved.release()
  }
}
