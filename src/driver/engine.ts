import { TransactionError } from '../common/errors.js'
import type { Adapter } from './adapters/adapter.js'
import type { DatabaseOptions } from './options.js'
import { Servers } from './pool/servers.js'
import { closedError } from './statement/errors.js'
import { ambientFrame, isHoldingSession } from './transaction/ambient.js'
import type { Frame } from './transaction/frame.js'

/** What a database and all of its transactions share. */
export class Engine {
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
