export interface TurnWaiter<Host> {
  /** Whether it could run inside the savepoint that it waits for. */
  readonly mayJoin: boolean
  /** Whether it may be failed when its wait seems never to end. */
  readonly mayGiveUp: boolean
  /** It has the turn, or else it is to run in `host`. */
  wake(host?: Host): void
  fail(error: unknown): void
}

/** Who has a transaction's connection to itself, and who waits for it, in the order they came. */
export class TurnQueue<Host> {
  isTaken = false
  readonly waiters = new Set<TurnWaiter<Host>>()
  /** The timer that looks at the waiters, while there are any. */
  watch: ReturnType<typeof setInterval> | undefined

  /** Kept between turns, as a new one would pass over all the deleted entries again. */
  #next: Iterator<TurnWaiter<Host>, undefined> | undefined

  leave(waiter: TurnWaiter<Host>): void {
    this.waiters.delete(waiter)
    if (this.waiters.size > 0) return
    clearInterval(this.watch)
    this.watch = undefined
    this.#next = undefined
  }

  /** Hands the turn straight to the next waiter, so that no newcomer gets in between. */
  pass(): void {
    this.isTaken = this.waiters.size > 0
    if (!this.isTaken) return
    this.#next ??= this.waiters.values()
    this.#next.next().value?.wake()
  }
}
