// Where the cursor of a stream lives: in the caller's transaction, or on a connection of its own.
import type { Compiled } from '../../render/compiled.js'
import { asCall, Call } from '../call.js'
import type { Lease } from '../pool/lease.js'
import type { Pool } from '../pool/pool.js'
import { command, prefixed } from '../statement/command.js'
import { execute } from '../statement/execute.js'
import type { Rows } from '../statement/result.js'
import { mayUseReplica, sendAlone } from '../statement/route.js'
import { reserve, send, withLease } from '../statement/send.js'
import { heldFrames, isHoldingSession } from '../transaction/ambient.js'
import { commit, rollBack } from '../transaction/ending.js'

export interface Cursor {
  fetch(statement: Compiled): Promise<Rows>
  /** Rejects if what the query did cannot be committed. */
  close(): Promise<void>
  /** Closes it after a failure, and never rejects. */
  discard(): Promise<void>
}

const locking = /\bfor\s+(?:no\s+key\s+|key\s+)?(?:update|share)\b|_xact_lock/i

let cursorCount = 0

function ignore(): void {}

export function newCursorName(): string {
  return `"tusq_cursor_${++cursorCount}"`
}

/** Whether the query takes locks, for which its transaction has to last as long as the stream. */
export function takesLocks({ sql }: Compiled): boolean {
  return locking.test(sql)
}

function declaration(name: string, query: Compiled, isHeld: boolean): Compiled {
  return prefixed(`DECLARE ${name} NO SCROLL CURSOR ${isHeld ? 'WITH HOLD ' : ''}FOR`, query)
}

/** A statement of a transaction that will not commit if its connection is lost. */
function harmless(statement: Compiled): Compiled {
  return { ...statement, isReadOnly: true }
}

/** In a transaction, or held past it where all share the one session that there is. */
async function sharedCursor(call: Call, name: string, query: Compiled): Promise<Cursor> {
  const isHeld = !call.bound && !call.engine.primary.outerTransaction
  await execute(call, { ...declaration(name, query, isHeld), isReadOnly: false })
  async function close(): Promise<void> {
    try {
      await execute(call.with({ isTidying: true }), command(`CLOSE ${name}`))
    } catch {
      // A held cursor outlives its deadline, and a failed transaction that it was last read in.
      if (isHeld)
        sendAlone(new Call(call.engine, undefined), command(`CLOSE ${name}`)).catch(ignore)
    }
  }
  return { fetch: fetch => execute(call, isHeld ? fetch : harmless(fetch)), close, discard: close }
}

/**
 * In a transaction of its own. If it has taken the pool's last connection it can be parked: it
 * commits, the server keeps the rest of its rows, and others use the connection between fetches.
 */
class OwnCursor implements Cursor {
  #isHeld = false
  #parking: Promise<void> | undefined

  constructor(
    private readonly call: Call,
    private readonly pool: Pool,
    private readonly lease: Lease,
    private readonly name: string,
  ) {}

  /** Whether the transaction is another library's, so that it is neither begun nor ended here. */
  get #isGuest(): boolean {
    return this.lease.session.isInOuterTransaction === true
  }

  async declare(query: Compiled): Promise<void> {
    const { call, pool, lease } = this
    this.#isHeld = pool.isFull && pool.adapter.sessionLife !== 'transaction' && !takesLocks(query)
    if (!this.#isGuest) await send(call, lease, harmless(command('BEGIN')))
    await send(call, lease, harmless(declaration(this.name, query, this.#isHeld)))
    if (!this.#isHeld) return
    lease.park = () => this.#park()
    if (pool.adapter.size === 1) this.#park()
  }

  #park(): void {
    const { call, pool, lease } = this
    lease.park = undefined
    pool.pin(lease.session)
    this.#parking = commit(call, lease).finally(lease.release)
    // The next fetch tells of a failure.
    this.#parking.catch(ignore)
  }

  async #sendParked(call: Call, statement: Compiled): Promise<Rows> {
    const { pool, lease } = this
    await this.#parking
    const borrower = heldFrames(pool.adapter.instance).find(
      it => it.lease.session === lease.session,
    )
    if (borrower) return await execute(call.with({ bound: borrower }), statement)
    return await withLease(call, pool, statement, own => send(call, own, statement), lease.session)
  }

  fetch(statement: Compiled): Promise<Rows> {
    const fetch = harmless(statement)
    return this.#parking ? this.#sendParked(this.call, fetch) : send(this.call, this.lease, fetch)
  }

  close(): Promise<void> {
    const { call, lease, name } = this
    return this.#end(async () => {
      try {
        // Or COMMIT would first work out all the rows that were not read.
        if (this.#isHeld || this.#isGuest)
          await send(call, lease, harmless(command(`CLOSE ${name}`)))
        if (!this.#isGuest) await commit(call, lease)
      } catch (error) {
        if (lease.session.status === 'open') await this.#rollBack()
        throw error
      }
    })
  }

  discard(): Promise<void> {
    return this.#end(() => this.#rollBack()).catch(ignore)
  }

  #rollBack(): Promise<unknown> {
    return rollBack(this.call, this.lease, this.#isGuest ? `CLOSE ${this.name}` : 'ROLLBACK')
  }

  async #end(endTransaction: () => Promise<unknown>): Promise<void> {
    const { pool, lease } = this
    lease.park = undefined
    if (!this.#parking) {
      await endTransaction().finally(lease.release)
      return
    }
    const closing = this.#parking.then(() => this.#closeParked())
    // Nothing depends on it any more, so nobody waits for whoever has borrowed the connection.
    closing.catch(ignore).then(() => pool.unpin(lease.session))
    await this.#parking
  }

  /** Not in the caller's transaction, which may have failed, and not under the stream's deadline. */
  #closeParked(): Promise<unknown> {
    const { pool, lease, name } = this
    const close = command(`CLOSE ${name}`)
    return asCall(this.call.engine, call =>
      withLease(call, pool, close, own => send(call, own, close), lease.session),
    )
  }
}

async function ownCursor(call: Call, pool: Pool, name: string, query: Compiled): Promise<Cursor> {
  const cursor = new OwnCursor(call, pool, await reserve(call, pool, query, 'stream'), name)
  try {
    await cursor.declare(query)
    return cursor
  } catch (error) {
    await cursor.discard()
    throw error
  }
}

export function openCursor(call: Call, name: string, query: Compiled): Promise<Cursor> {
  const { servers, primary, hasOneSession } = call.engine
  const isSessionSafe = primary.sessionLife === 'instance' && !takesLocks(query)
  const isInTransaction = call.bound !== undefined || primary.outerTransaction !== undefined
  if (isInTransaction || isSessionSafe || (hasOneSession && isHoldingSession(primary.instance))) {
    return sharedCursor(call, name, query)
  }
  const open = (pool: Pool): Promise<Cursor> => ownCursor(call, pool, name, query)
  return mayUseReplica(call, query) ? servers.read(open) : open(servers.primary)
}
