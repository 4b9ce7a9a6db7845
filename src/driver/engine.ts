// Decides where a statement runs: in which transaction, or else on which server.
import { TransactionError } from '../common/errors.js'
import type { Compiled } from '../render/compiled.js'
import type { Adapter } from './adapters/adapter.js'
import { ambientFrame, hasAsyncContext, isHoldingSession } from './ambient.js'
import type { Call } from './call.js'
import { closedError } from './failure.js'
import type { Frame } from './frame.js'
import type { DatabaseOptions } from './options.js'
import type { Result } from './result.js'
import { Servers } from './servers.js'
import { Wire } from './wire.js'

/** What a database and all of its transactions share. */
export class Engine {
  readonly wire: Wire
  readonly servers: Servers
  /** The transaction around a test. While it is set, it stands in for the pool. */
  sandbox: Frame | undefined
  endSandbox: (() => Promise<void>) | undefined
  /** Streams and subscriptions, which `close` ends. */
  readonly resources = new Set<() => Promise<void>>()

  #inFlight = 0
  #onIdle: (() => void) | undefined
  #closing: Promise<void> | undefined

  constructor(
    readonly primary: Adapter,
    replicas: readonly Adapter[],
    readonly options: DatabaseOptions,
  ) {
    this.wire = new Wire(primary, options)
    this.servers = new Servers(primary, replicas)
  }

  get prepares(): boolean {
    return this.primary.canPrepare && this.options.prepare !== false
  }

  /** The frame that a handle now belongs to, open or not. `bound` is the frame of a `tx` handle. */
  frameOf(bound: Frame | undefined): Frame | undefined {
    let frame = ambientFrame(this.primary.instance)
    if (bound && !(bound.isOpen && frame?.isWithin(bound))) frame = bound
    // Work that outlives a commit goes on outside it. After a rollback it must not.
    while (frame !== bound && frame?.state === 'committed') frame = frame.parent
    return frame ?? this.sandbox
  }

  /** The frame that a handle's statements run in, if any. */
  locate(bound: Frame | undefined): Frame | undefined {
    const frame = this.frameOf(bound)
    if (!frame || frame.isOpen) return frame
    throw new TransactionError(
      'The transaction has ended. Await its statements inside its callback, ' +
        'or start work that must outlive it in db.outside(...).',
    )
  }

  /** Runs work in the current frame when its turn comes, or with no frame if there is none. */
  inTurn<T>(
    bound: Frame | undefined,
    turn: 'share' | 'exclusively',
    work: (frame: Frame | undefined) => Promise<T>,
  ): Promise<T> {
    const frame = this.locate(bound)
    if (!frame || frame.isSandbox) this.#checkCanWait()
    if (!frame) return work(undefined)
    if (!hasAsyncContext && turn === 'share' && frame.isBusy && !frame.isSandbox) {
      throw new TransactionError(
        'A nested transaction is open: use the handle that its callback got.',
      )
    }
    // The frame may end while this waits.
    return frame[turn](() => (frame.isOpen ? work(frame) : this.inTurn(bound, turn, work)))
  }

  #checkCanWait(): void {
    const hasOneSession = this.primary.hasOneSession || this.sandbox !== undefined
    if (hasOneSession && isHoldingSession(this.primary.instance)) {
      throw new TransactionError(
        'There is only one connection, as on PGlite or under isolate, and this transaction holds ' +
          'it. Run the statement after the transaction has ended.',
      )
    }
  }

  sendIn(frame: Frame, compiled: Compiled, call?: Call): Promise<Result> {
    return this.wire.send(frame.session, compiled, call).catch(error => {
      frame.fail(error)
      throw error
    })
  }

  /** Runs a statement that is in no transaction. */
  sendAlone(compiled: Compiled, call: Call): Promise<Result> {
    if (!this.mayUseReplica(compiled, call)) return this.#sendTo(this.primary, compiled, call)
    return this.servers.read(adapter => this.#sendTo(adapter, compiled, call))
  }

  mayUseReplica(compiled: Compiled, call: Call): boolean {
    return this.servers.replicas.length > 0 && compiled.isReadOnly && !call.primary
  }

  #sendTo(adapter: Adapter, compiled: Compiled, call: Call): Promise<Result> {
    return call.signal
      ? this.#sendReserved(adapter, compiled, call)
      : this.wire.send(adapter, compiled, call)
  }

  /** Behind other statements in a pipeline, this one could not be stopped until they had run. */
  async #sendReserved(adapter: Adapter, compiled: Compiled, call: Call): Promise<Result> {
    const session = await this.wire.reserve(adapter, compiled, call.signal)
    try {
      return await this.wire.send(session, compiled, call)
    } finally {
      session.release()
    }
  }

  /** Counts work that `close` waits for. A transaction that has begun may go on while it waits. */
  enter(bound: Frame | undefined): void {
    if (this.#closing && !this.locate(bound) && !isHoldingSession(this.primary.instance)) {
      throw closedError()
    }
    this.#inFlight++
  }

  exit(): void {
    if (--this.#inFlight === 0) this.#onIdle?.()
  }

  async track<T>(bound: Frame | undefined, work: () => Promise<T>): Promise<T> {
    this.enter(bound)
    try {
      return await work()
    } finally {
      this.exit()
    }
  }

  async close(): Promise<void> {
    if (isHoldingSession(this.primary.instance)) {
      throw new TransactionError('close waits for this transaction, so call it after the callback.')
    }
    this.#closing ??= this.#drain()
    await this.#closing
  }

  async #drain(): Promise<void> {
    await this.endSandbox?.()
    if (this.#inFlight > 0) {
      await new Promise<void>(resolve => {
        this.#onIdle = resolve
      })
    }
    await Promise.allSettled(Array.from(this.resources, end => end()))
    await this.servers.close()
  }
}
