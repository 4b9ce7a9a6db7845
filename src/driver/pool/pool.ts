// The connections of one server. The driver opens and queues them; this knows who holds each, and
// so can end a wait that the driver would let go on for ever.
import type { Adapter, Session } from '../adapters/adapter.js'
import type { Deadline } from '../deadline.js'
import { breakDeadlock, type Holder, type Purpose, type Waiter } from './deadlock.js'
import { Lease } from './lease.js'
import { Stillness, TICK_MS } from './stillness.js'

export interface Claim {
  readonly purpose: Purpose
  readonly deadline: Deadline
  /** The connections that the caller holds already. */
  readonly holding: readonly Lease[]
  /** The pinned connection that it has to be. */
  readonly session?: Session | undefined
}

interface Queued extends Waiter {
  readonly session: Session | undefined
  grant(session: Session): void
}

export class Pool {
  /** How often time has run out with no word from the server. */
  silenceCount = 0
  readonly #holders = new Set<Holder>()
  readonly #waiters = new Set<Queued>()
  /** The waiters that hold a connection or need a certain one. Each comes before the others. */
  readonly #urgent = new Set<Queued>()
  /** The connections that have cursors on them, and how many. Between uses they stay here. */
  readonly #pins = new Map<Session, number>()
  /** How many transactions and streams hold a connection, or wait for one. */
  #demand = 0
  #isJammed = false
  #watch: ReturnType<typeof setInterval> | undefined

  constructor(readonly adapter: Adapter) {}

  /** Whether a statement might have to wait for the user's code, and not just for others. */
  get isFull(): boolean {
    return this.#demand + this.#pins.size >= this.adapter.size
  }

  /** Rejects with the deadline's expiry if that passes first. */
  acquire({ purpose, deadline, holding, session }: Claim): Promise<Lease> {
    const weight = purpose === 'statement' ? 0 : 1
    return new Promise((resolve, reject) => {
      if (deadline.expiry) return reject(deadline.expiry)
      const leave = (): boolean => {
        stopWatching()
        reservation?.withdraw()
        return this.#dequeue(waiter)
      }
      const waiter: Queued = {
        holding,
        session,
        isTimed: deadline.isTimed && session === undefined,
        grant: granted => {
          if (leave()) resolve(this.#lease(granted, purpose, weight))
          else granted.release()
        },
        fail: error => {
          if (!leave()) return
          this.#demand -= weight
          if (error === deadline.expiry && this.#holders.size === 0) this.silenceCount++
          reject(error)
        },
      }
      let reservation = session ? undefined : this.adapter.reserve()
      const stopWatching = deadline.onPassed(waiter.fail)
      reservation?.granted.then(granted => {
        // To withdraw it now would search the driver's whole queue.
        reservation = undefined
        waiter.grant(granted)
      }, waiter.fail)
      this.#demand += weight
      this.#enqueue(waiter)
    })
  }

  /** Keeps a connection from going back to the driver, which might close it, until `unpin`. */
  pin(session: Session): void {
    this.#pins.set(session, (this.#pins.get(session) ?? 0) + 1)
  }

  unpin(session: Session): void {
    const count = (this.#pins.get(session) ?? 0) - 1
    if (count > 0) this.#pins.set(session, count)
    else if (this.#pins.delete(session) && !this.#holderOf(session)) this.#passOn(session)
  }

  /** Stops what runs on the connections that are held. */
  async interrupt(): Promise<void> {
    await Promise.all(Array.from(this.#holders, holder => holder.lease.interrupt()))
  }

  #lease(session: Session, purpose: Purpose, weight: number): Lease {
    const lease = new Lease(this.adapter, session, () => {
      if (!this.#holders.delete(holder)) return
      this.#demand -= weight
      if (lease.isAbandoned) this.silenceCount++
      // Whoever gets it next must not find a transaction on it.
      if (this.#pins.has(session) && session.status === 'open') session.destroy()
      this.#passOn(session)
    })
    const holder = { lease, purpose, stillness: new Stillness(lease) }
    this.#holders.add(holder)
    return lease
  }

  #enqueue(waiter: Queued): void {
    this.#waiters.add(waiter)
    if (waiter.session || waiter.holding.length > 0) this.#urgent.add(waiter)
    if (waiter.session || this.isFull) this.#watch ??= setInterval(() => this.#look(), TICK_MS)
    this.#lendPinned()
  }

  #dequeue(waiter: Queued): boolean {
    if (!this.#waiters.delete(waiter)) return false
    this.#urgent.delete(waiter)
    if (this.#waiters.size === 0) {
      clearInterval(this.#watch)
      this.#watch = undefined
      this.#isJammed = false
    }
    return true
  }

  #holderOf(session: Session): Holder | undefined {
    for (const holder of this.#holders) if (holder.lease.session === session) return holder
    return undefined
  }

  /** Whether the driver has no connection left to give. */
  #isExhausted(): boolean {
    const held = Array.from(this.#holders, holder => holder.lease.session)
    const live = [...held, ...this.#pins.keys()].filter(session => session.status !== 'lost')
    return new Set(live).size >= this.adapter.size
  }

  #nextFor(session: Session): Queued | undefined {
    const isSound = session.status === 'idle'
    for (const waiter of this.#urgent) {
      if (waiter.session ? waiter.session === session : isSound) return waiter
    }
    if (!isSound || !this.#pins.has(session) || !this.#isExhausted()) return undefined
    for (const waiter of this.#waiters) if (!waiter.session) return waiter
    return undefined
  }

  #passOn(session: Session): void {
    const next = this.#nextFor(session)
    if (next) next.grant(session)
    else if (!this.#pins.has(session)) session.release()
  }

  #lendPinned(): void {
    for (const session of this.#pins.keys()) if (!this.#holderOf(session)) this.#passOn(session)
  }

  #look(): void {
    this.#lendPinned()
    for (const { stillness } of this.#holders) stillness.tick()
    const waitersFor = (session?: Session): Queued[] =>
      [...this.#waiters].filter(waiter => waiter.session === session)

    for (const session of this.#pins.keys()) {
      const holder = this.#holderOf(session)
      const waiters = waitersFor(session)
      if (holder && waiters.length > 0) breakDeadlock([holder], waiters, false)
    }
    const holders = [...this.#holders].filter(holder => !holder.lease.isLost)
    const waiters = waitersFor(undefined)
    if (waiters.length === 0 || !this.#isExhausted()) return
    if (breakDeadlock(holders, waiters, this.#isJammed)) this.#isJammed = this.#waiters.size > 0
  }
}
