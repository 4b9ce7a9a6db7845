import type { CopyRequest, Outcome, Request, Session } from '../adapter.js'
import { checkAlive, hasCrashed } from './crash.js'
import type { PgliteInstance, PgliteTransaction } from './instance.js'
import { type QueryOptions, runOn, syncIfCommitted } from './run.js'

class PgliteSession implements Session {
  constructor(
    private readonly pglite: PgliteInstance,
    private readonly tx: PgliteTransaction,
    private readonly queryOptions: QueryOptions,
    readonly release: () => void,
  ) {}

  get status(): Session['status'] {
    if (hasCrashed(this.pglite)) return 'lost'
    const isInTransaction = this.pglite.isInTransaction?.()
    if (isInTransaction === undefined) return undefined
    return isInTransaction ? 'open' : 'idle'
  }

  run(request: Request): Promise<Outcome> {
    return runOn(this.pglite, this.tx, request, this.queryOptions)
  }

  async copyIn({ target, options, data }: CopyRequest): Promise<number> {
    checkAlive(this.pglite)
    // FROM STDIN would freeze the process.
    const sql = `COPY ${target} FROM '/dev/blob' ${options}`
    const result = await this.tx.query(sql, [], { ...this.queryOptions, blob: new Blob([data]) })
    checkAlive(this.pglite, result.command !== undefined)
    await syncIfCommitted(this.pglite)
    return result.rowCount ?? 0
  }

  /** A statement blocks the event loop, so none is ever running when this is asked. */
  async cancel(): Promise<void> {}

  destroy(): void {}
}

/** Only `transaction` takes PGlite's lock, so this holds one, and ends its BEGIN at once. */
export function reserveOn(pglite: PgliteInstance, queryOptions: QueryOptions): Promise<Session> {
  return new Promise((resolve, reject) => {
    checkAlive(pglite)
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
