// When a call has to be over: at its timeout, at its signal, or with what it is part of.

/** Why a deadline has passed. */
export interface Expiry {
  readonly by: 'timeout' | 'signal' | 'close'
  readonly reason?: unknown
}

/** How long the server has to answer once time is up, before its connection is given up. */
export const GRACE_MS = 1000

const NEVER = Number.POSITIVE_INFINITY

function ignore(): void {}

/** The calls that use each signal. They share one listener, as Node warns of more than ten. */
const signalUsers = new WeakMap<AbortSignal, Set<() => void>>()

function tellUsers(this: AbortSignal): void {
  for (const user of signalUsers.get(this) ?? []) user()
}

function onAbort(signal: AbortSignal, listener: () => void): () => void {
  const users = signalUsers.get(signal) ?? new Set()
  signalUsers.set(signal, users.add(listener))
  if (users.size === 1) signal.addEventListener('abort', tellUsers)
  return () => {
    users.delete(listener)
    if (users.size === 0) signal.removeEventListener('abort', tellUsers)
  }
}

export interface Limits {
  readonly timeout?: number | undefined
  readonly signal?: AbortSignal | undefined
  /** It passes when one of these does. */
  readonly within?: readonly (Deadline | undefined)[]
}

/** Whoever makes one must `end` it, which stops its timer and lets go of it. */
export class Deadline {
  /** Absent until it has passed. */
  expiry: Expiry | undefined

  #dueAt = NEVER
  #timeout = NEVER
  readonly #listeners = new Set<(expiry: Expiry) => void>()
  readonly #detachers: (() => void)[] = []

  constructor({ timeout = NEVER, signal, within = [] }: Limits = {}) {
    if (timeout !== NEVER) {
      this.#timeout = timeout
      this.#dueAt = performance.now() + timeout
      const timer = setTimeout(() => this.#timeOut(), timeout)
      this.#detachers.push(() => clearTimeout(timer))
    }
    if (signal) {
      const abort = (): void => {
        const { reason } = signal
        this.pass({ by: reason?.name === 'TimeoutError' ? 'timeout' : 'signal', reason })
      }
      if (signal.aborted) abort()
      else this.#detachers.push(onAbort(signal, abort))
    }
    for (const outer of within) if (outer) this.#follow(outer)
  }

  #follow(outer: Deadline): void {
    this.#detachers.push(outer.onPassed(expiry => this.pass(expiry)))
    if (outer.#dueAt >= this.#dueAt) return
    this.#dueAt = outer.#dueAt
    this.#timeout = outer.#timeout
  }

  #timeOut(): void {
    const reason = new DOMException(`The timeout of ${this.#timeout} ms ran out`, 'TimeoutError')
    this.pass({ by: 'timeout', reason })
  }

  /** Whether it will pass by itself. */
  get isTimed(): boolean {
    return this.#dueAt !== NEVER
  }

  /** As `expiry`, but it looks at the clock, since a busy process runs its timers late. */
  check(): Expiry | undefined {
    if (!this.expiry && this.isTimed && performance.now() >= this.#dueAt) this.#timeOut()
    return this.expiry
  }

  pass(expiry: Expiry): void {
    if (this.expiry) return
    this.expiry = expiry
    for (const listener of this.#listeners) listener(expiry)
    this.#listeners.clear()
  }

  /** Calls the listener when it passes, or now if it has. Gives the function that takes it off. */
  onPassed(listener: (expiry: Expiry) => void): () => void {
    if (this.expiry) {
      listener(this.expiry)
      return ignore
    }
    this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }

  /** Settles as the work does, unless it passes first. The work itself goes on. */
  race<T>(work: Promise<T>, toError: (expiry: Expiry) => unknown): Promise<T> {
    return new Promise((resolve, reject) => {
      const stop = this.onPassed(expiry => reject(toError(expiry)))
      work.then(resolve, reject).then(stop)
    })
  }

  /** Waits for work whose outcome does not matter, but no longer than until it passes. */
  async waitFor(work: Promise<unknown>): Promise<void> {
    await this.race(work, ignore).catch(ignore)
  }

  end(): void {
    for (const detach of this.#detachers.splice(0)) detach()
  }
}
