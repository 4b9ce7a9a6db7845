import { TransactionError } from '../../common/errors.js'
import type { Deadline } from '../deadline.js'
import type { Lease } from '../pool/lease.js'
import { isEcho } from '../statement/errors.js'
import type { Span } from '../tracer.js'
import { isConfined, type TransactionOptions, tenantOf } from './options.js'
import { TurnQueue } from './turn-queue.js'

/** An open transaction, or a savepoint in one. */
export class Frame {
  state: 'open' | 'committed' | 'rolled back' = 'open'
  /** The first statement that failed here, to explain why the commit did. */
  failure: unknown
  /** Why it must not commit, although the server would let it. */
  veto: unknown
  /** Set on the transaction around a test, which code under test must not notice. */
  isSandbox = false
  span: Span | undefined
  /** The savepoint that is open in it. */
  child: Frame | undefined
  /** How long it may stand still, as a savepoint, before statements that wait for it join it. */
  patienceMs = 2000
  /** The frames whose writes have joined it, and would be undone with it. */
  readonly guests = new Set<Frame>()
  /** The LISTEN statements that a rollback would undo. The whole transaction shares the list. */
  readonly listens: string[]
  readonly turns = new TurnQueue<Frame>()

  readonly root: Frame
  readonly depth: number
  readonly isolation: string | undefined
  /** Whether it has a role or settings of its own, outside which its work must never run. */
  readonly isConfined: boolean
  readonly isReadOnly: boolean
  readonly isTwoPhase: boolean
  /** The role and the search path that it was given, which decide what a name means in it. */
  readonly tenant: string | undefined
  #isPathUnknown = false
  #lease: Lease | undefined

  constructor(
    lease: Lease,
    readonly deadline: Deadline,
    readonly parent: Frame | undefined,
    options: TransactionOptions,
  ) {
    this.#lease = lease
    this.root = parent?.root ?? this
    this.depth = parent ? parent.depth + 1 : 0
    this.listens = parent?.listens ?? []
    this.isolation = options.isolation ?? parent?.isolation
    this.isConfined = isConfined(options)
    this.isReadOnly = options.readOnly === true
    this.isTwoPhase = options.prepareAs !== undefined
    this.tenant = tenantOf(options, parent?.tenant)
  }

  get lease(): Lease {
    if (this.#lease) return this.#lease
    throw new TransactionError(
      'The transaction has ended. Await its statements inside its callback.',
    )
  }

  get isOpen(): boolean {
    return this.state === 'open'
  }

  /** Whether raw SQL has changed the search path, so that no prepared statement can be trusted. */
  get isPathUnknown(): boolean {
    return this.root.#isPathUnknown
  }

  forgetPath(): void {
    this.root.#isPathUnknown = true
  }

  fail(error: unknown): void {
    if (this.isOpen && (this.failure === undefined || isEcho(this.failure))) this.failure = error
  }

  /** Lets nothing more run in it, nor in its savepoints. */
  abandon(veto?: unknown): void {
    for (let frame: Frame | undefined = this; frame?.isOpen; frame = frame.child) {
      frame.state = 'rolled back'
      frame.veto ??= veto
    }
  }

  isWithin(other: Frame): boolean {
    let frame: Frame | undefined = this
    while (frame && frame.depth > other.depth) frame = frame.parent
    return frame === other
  }

  /** Lets go of what it holds. Work that outlives it still finds it through the async context. */
  dispose(): void {
    this.deadline.end()
    // A connection's promises hold the async context that reserved it, and so the frame before.
    this.#lease = undefined
    this.failure = undefined
    this.veto = undefined
    this.span = undefined
    this.guests.clear()
    if (this.parent?.child === this) this.parent.child = undefined
  }
}
