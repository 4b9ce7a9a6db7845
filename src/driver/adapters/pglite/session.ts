import type { CopyRequest, Outcome, Request, Session } from '../adapter.js'
import type { PgliteInstance, PgliteQueryable } from './instance.js'
import { checkAnswered, crashError, hasCrashed, runOn } from './run.js'

class PgliteSession implements Session {
  constructor(
    private readonly pglite: PgliteInstance,
    private readonly tx: PgliteQueryable,
    private readonly queryOptions: object,
    readonly release: () => void,
  ) {}

  get status(): Session['status'] {
    if (hasCrashed(this.pglite)) return 'lost'
    const isInTransaction = this.pglite.isInTransaction?.()
    if (isInTransaction === undefined) return undefined
    return isInTransaction ? 'open' : 'idle'
  }

  async run(request: Request): Promise<Outcome> {
    const outcome = await runOn(this.pglite, this.tx, request, this.queryOptions)
    await this.#sync()
    return outcome
  }

  async copyIn({ target, options, data }: CopyRequest): Promise<number> {
    if (hasCrashed(this.pglite)) throw crashError()
    // FROM STDIN would freeze the process.
    const sql = `COPY ${target} FROM '/dev/blob' ${options}`
    const result = await this.tx.query(sql, [], { ...this.queryOptions, blob: new Blob([data]) })
    checkAnswered(this.pglite, sql, [result])
    await this.#sync()
    return result.rowCount ?? 0
  }

  /** This is what stores a commit in a browser. PGlite leaves it out while its lock is held. */
  async #sync(): Promise<void> {
    if (this.status !== 'open') await this.pglite.syncToFs?.()
  }

  /** A statement blocks the event loop, so none is ever running when this is asked. */
  async cancel(): Promise<void> {}

  destroy(): void {}
}

/** Only `transaction` takes PGlite's lock, so this holds one, and ends its BEGIN at once. */
export function reserveOn(pglite: PgliteInstance, queryOptions: object): Promise<Session> {
  if (hasCrashed(pglite)) return Promise.reject(crashError())
  return new Promise((resolve, reject) => {
    const held = pglite.transaction(async tx => {
      await tx.exec('COMMIT')
      await new Promise<void>(release =>
        resolve(new PgliteSession(pglite, tx, queryOptions, release)),
      )
      await tx.rollback()
    })
    held.catch(reject)
  })
}
