import { isRecord } from '../../../common/js-values.js'
import { quoteName } from '../../../common/quote.js'
import type { ReadCells } from '../../../render/compiled.js'
import { callHook, type DatabaseOptions, toNotice } from '../../options.js'
import { command } from '../../statement/command.js'
import type { Adapter, Listener, Outcome, Request, ServerError, Session } from '../adapter.js'
import { openPglite, type PgliteInstance, type PgliteQueryable } from './instance.js'

const keepText = (text: unknown): unknown => text

/** PGlite looks up conversions by type, and uses its own for any type that is missing. */
const forEveryType = new Proxy({}, { get: () => keepText })

export class PgliteAdapter implements Adapter {
  readonly canCancel = false
  readonly canPrepare = false
  readonly hasOneSession = true
  readonly instance: object

  #pglite: Promise<PgliteInstance> | undefined
  readonly #queryOptions: object

  /** `source` is the user's instance, or the directory of one to open. */
  constructor(
    private readonly source: PgliteInstance | string | undefined,
    { onNotice }: DatabaseOptions,
  ) {
    this.instance = typeof source === 'object' ? source : this
    this.#queryOptions = {
      rowMode: 'array',
      parsers: forEveryType,
      serializers: forEveryType,
      onNotice: (notice: Parameters<typeof toNotice>[0]) => callHook(onNotice, toNotice(notice)),
    }
  }

  #open(): Promise<PgliteInstance> {
    const { source } = this
    this.#pglite ??= typeof source === 'object' ? Promise.resolve(source) : openPglite(source)
    return this.#pglite
  }

  async #run(on: PgliteQueryable, { sql, params, isScript, onRow }: Request): Promise<Outcome> {
    const results = isScript
      ? await on.exec(sql, this.#queryOptions)
      : [await on.query(sql, [...params], this.#queryOptions)]
    let count = 0
    for (const { rows, rowCount = 0 } of results) {
      for (const row of rows) onRow(row as ReadCells)
      count += rowCount
    }
    const last = results.at(-1)
    return { count, command: last?.command ?? null, columns: last?.fields ?? null }
  }

  async run(request: Request): Promise<Outcome> {
    if (!request.isScript) return await this.#run(await this.#open(), request)
    // A script that fails after its own BEGIN would leave the only session in a transaction.
    const session = await this.reserve()
    try {
      return await session.run(request)
    } finally {
      session.release()
    }
  }

  /** Only `transaction` takes PGlite's lock, so this holds one, and ends its BEGIN at once. */
  async reserve(): Promise<Session> {
    const pglite = await this.#open()
    return await new Promise((resolve, reject) => {
      const held = pglite.transaction(async tx => {
        await tx.exec('COMMIT')
        await new Promise<void>(release => resolve(this.#session(tx, release)))
        await tx.rollback()
        await pglite.syncToFs?.()
      })
      held.catch(reject)
    })
  }

  #session(tx: PgliteQueryable, release: () => void): Session {
    return {
      run: request => this.#run(tx, request),
      copyIn: async ({ target, options, data }) => {
        // FROM STDIN would freeze the process.
        const sql = `COPY ${target} FROM '/dev/blob' ${options}`
        const result = await tx.query(sql, [], { ...this.#queryOptions, blob: new Blob([data]) })
        return result.rowCount ?? 0
      },
      release,
    }
  }

  // Not PGlite's own `listen`, which mishandles quotes. There is no UNLISTEN either, as the user
  // may listen to the same channel on this instance.
  async listen(
    channel: string,
    listener: Listener,
    held: Session | undefined,
  ): Promise<() => Promise<void>> {
    const request = {
      ...command(`LISTEN ${quoteName(channel)}`),
      prepare: false,
      signal: undefined,
      onRow: keepText,
    }
    await (held ?? this).run(request)
    const stop = (await this.#open()).onNotification((name, payload) => {
      if (name === channel) listener.onPayload(payload)
    })
    return async () => stop()
  }

  serverError(error: unknown): ServerError | undefined {
    const isFromServer = isRecord(error) && 'severity' in error && typeof error.code === 'string'
    return isFromServer ? (error as unknown as ServerError) : undefined
  }

  async close(): Promise<void> {
    const pglite = await this.#pglite?.catch(() => undefined)
    // A released session lets go of the lock a moment later, and this waits for that.
    await pglite?.exec('').catch(() => {})
    if (typeof this.source !== 'object') await pglite?.close()
  }
}
