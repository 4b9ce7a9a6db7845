import type { Adapter, CopyRequest, Outcome, Request, Session } from '../adapters/adapter.js'
import { type Deadline, GRACE_MS } from '../deadline.js'

/**
 * The shares of the grace after which a cancel request is sent again, since the server ignores one
 * that arrives before the statement. With several timers, a busy process cannot sleep through it.
 */
const PAUSES_MS = [0.05, 0.1, 0.15, 0.3, 0.4].map(share => share * GRACE_MS)

/** A connection while one holder has it. It sees to it that no statement outlasts its deadline. */
export class Lease {
  /** How many statements have been sent. */
  sent = 0
  /** Whether the connection was given up, as the server did not answer. */
  isAbandoned = false
  /** Set by a stream that can let others use its connection. */
  park: (() => void) | undefined

  #answered = 0
  #interruptedAt = 0
  #cancelledAt = -1
  #interruption: Promise<void> = Promise.resolve()
  #isCancelling = false
  #wakers: Set<() => void> | undefined

  constructor(
    readonly adapter: Adapter,
    readonly session: Session,
    /** Hands the connection back. */
    readonly release: () => void,
  ) {}

  get isBusy(): boolean {
    return this.#answered < this.sent
  }

  /** Whether a cancel request may have met the latest statement. */
  get wasCancelled(): boolean {
    return this.#cancelledAt === this.sent
  }

  get isLost(): boolean {
    return this.isAbandoned || this.session.status === 'lost'
  }

  run(request: Request, deadline?: Deadline): Promise<Outcome> {
    return this.#watch(this.session.run(request), deadline)
  }

  copyIn(request: CopyRequest, deadline?: Deadline): Promise<number> {
    return this.#watch(this.session.copyIn(request), deadline)
  }

  /** Stops all that has been sent so far. It takes no longer than the grace. */
  readonly interrupt = (): Promise<void> => {
    if (this.#interruptedAt < this.sent) {
      this.#interruptedAt = this.sent
      this.#interruption = this.#insist(() => this.#cancel())
    }
    return this.#interruption
  }

  readonly #onAnswer = (): void => {
    this.#answered++
    if (this.#wakers) for (const wake of this.#wakers) wake()
  }

  #watch<T>(answer: Promise<T>, deadline: Deadline | undefined): Promise<T> {
    this.sent++
    answer.then(this.#onAnswer, this.#onAnswer)
    if (deadline?.expiry) {
      // It cleans up after the deadline, so it is not to be cancelled.
      this.#insist()
    } else if (deadline) {
      const stop = deadline.onPassed(this.interrupt)
      answer.then(stop, stop)
    }
    return answer
  }

  /** Waits for the answers to all that has been sent, or gives up the connection. */
  async #insist(urge?: () => void): Promise<void> {
    const count = this.sent
    for (const pause of PAUSES_MS) {
      if (this.#answered >= count) return
      urge?.()
      await this.#awaitAnswers(count, pause)
    }
    if (this.#answered >= count) return
    this.isAbandoned = true
    this.session.destroy()
  }

  #awaitAnswers(count: number, ms: number): Promise<void> {
    this.#wakers ??= new Set()
    const wakers = this.#wakers
    return new Promise(resolve => {
      const finish = (): void => {
        clearTimeout(timer)
        wakers.delete(wake)
        resolve()
      }
      const wake = (): void => {
        if (this.#answered >= count) finish()
      }
      const timer = setTimeout(finish, ms)
      wakers.add(wake)
    })
  }

  /** One at a time, as each takes a connection of its own. */
  #cancel(): void {
    this.#cancelledAt = this.sent
    if (this.#isCancelling) return
    this.#isCancelling = true
    const onEnd = (): void => {
      this.#isCancelling = false
    }
    this.session.cancel().then(onEnd, onEnd)
  }
}
