// Where a database gets its PGlite from: the user, or an instance that it starts and closes.
import { sharedByCopies } from '../../../common/copies.js'
import { storageKey } from './directory.js'
import { openPglite, type PgliteInstance } from './instance.js'

export interface PgliteSource {
  /** The same for all the databases on one instance. */
  readonly identity: object
  take(): Promise<PgliteInstance>
  /** Follows each `take` that succeeded. */
  giveBack(): Promise<void>
}

/** It runs for as long as a database uses it. */
class OwnSource implements PgliteSource {
  readonly identity = this
  #userCount = 0
  #instance: Promise<PgliteInstance> | undefined
  #closed: Promise<unknown> = Promise.resolve()

  constructor(private readonly directory: string | undefined) {}

  async take(): Promise<PgliteInstance> {
    this.#userCount++
    this.#instance ??= this.#closed.then(() => openPglite(this.directory))
    try {
      return await this.#instance
    } catch (error) {
      if (--this.#userCount === 0) this.#instance = undefined
      throw error
    }
  }

  async giveBack(): Promise<void> {
    if (--this.#userCount > 0) return
    const closing = this.#instance?.then(instance => instance.close())
    this.#instance = undefined
    this.#closed = Promise.allSettled([closing])
    await closing
  }
}

/** Databases on one directory share its instance, as they must after a hot reload. */
const byStorage = sharedByCopies('pglite.sources.1', () => new Map<string, PgliteSource>())

export function sourceOf(given: PgliteInstance | string | undefined): PgliteSource {
  if (typeof given === 'object') {
    return { identity: given, take: async () => given, giveBack: async () => {} }
  }
  const key = storageKey(given)
  if (key === undefined) return new OwnSource(given)
  const source = byStorage.get(key) ?? new OwnSource(key)
  byStorage.set(key, source)
  return source
}
