/**
 * Timers for one of our pools. When it ends, the driver leaves cancel requests and attempts to
 * connect to their timeouts, and they would keep the process alive until then.
 */
export class PoolTimers {
  readonly #pending = new Map<NodeJS.Timeout, () => void>()

  /** In the shape of the driver's option `timers`. */
  readonly forDriver = {
    setTimeout: (callback: () => void, ms: number): NodeJS.Timeout => {
      const timer = setTimeout(() => this.#fire(timer), ms)
      this.#pending.set(timer, callback)
      return timer
    },
    clearTimeout: (timer: NodeJS.Timeout): void => {
      this.#pending.delete(timer)
      clearTimeout(timer)
    },
    setImmediate,
    clearImmediate,
    now: (): number => performance.now(),
  }

  #fire(timer: NodeJS.Timeout): void {
    const callback = this.#pending.get(timer)
    this.forDriver.clearTimeout(timer)
    callback?.()
  }

  runOut(): void {
    for (const timer of [...this.#pending.keys()]) this.#fire(timer)
  }
}
