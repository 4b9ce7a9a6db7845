import type { Session } from '../adapters/adapter.js'
import { isEcho } from '../statement/errors.js'

/** An open transaction, or a savepoint in one. */
export class Frame {
  state: 'open' | 'committed' | 'rolled back' = 'open'
  /** The first statement that failed here, to explain why the commit did. */
  failure: unknown
  /** Set on the transaction around a test, which code under test must not notice. */
  isSandbox = false
  /** Settles when the latest exclusive turn is over. */
  #tail: Promise<void> | undefined

  constructor(
    readonly session: Session,
    readonly parent: Frame | undefined,
    readonly isolation: string | undefined,
  ) {}

  get isOpen(): boolean {
    return this.state === 'open' && (this.parent?.isOpen ?? true)
  }

  get isBusy(): boolean {
    return this.#tail !== undefined
  }

  get depth(): number {
    return this.parent ? this.parent.depth + 1 : 0
  }

  fail(error: unknown): void {
    if (this.failure === undefined || isEcho(this.failure)) this.failure = error
  }

  isWithin(other: Frame): boolean {
    return this === other || Boolean(this.parent?.isWithin(other))
  }

  /** Starts work once the exclusive turns that were asked for before it are over. */
  share<T>(work: () => Promise<T>): Promise<T> {
    return this.#tail ? this.#tail.then(work) : work()
  }

  /**
   * Runs work with the connection to itself. Savepoints need that: a rollback to one undoes
   * whatever else ran in the meantime.
   */
  async exclusively<T>(work: () => Promise<T>): Promise<T> {
    const previous = this.#tail
    let finish = (): void => {}
    const mine = new Promise<void>(resolve => {
      finish = resolve
    })
    this.#tail = mine
    try {
      if (previous) await previous
      return await work()
    } finally {
      if (this.#tail === mine) this.#tail = undefined
      finish()
    }
  }
}
