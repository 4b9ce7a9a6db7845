import { ConnectionError } from '../../common/errors.js'
import type { Adapter } from '../adapters/adapter.js'

/** How long a replica is passed over after it has failed. */
const REST_MS = 5000

/** A primary and its read replicas, which take turns. */
export class Servers {
  #turn = 0
  readonly #restingUntil = new Map<Adapter, number>()

  constructor(
    readonly primary: Adapter,
    readonly replicas: readonly Adapter[],
  ) {}

  /** Tries work that only reads on each live replica in turn, and last on the primary. */
  async read<T>(work: (adapter: Adapter) => Promise<T>): Promise<T> {
    const first = this.#turn++ % this.replicas.length
    for (const replica of [...this.replicas.slice(first), ...this.replicas.slice(0, first)]) {
      if ((this.#restingUntil.get(replica) ?? 0) > performance.now()) continue
      try {
        return await work(replica)
      } catch (error) {
        if (!(error instanceof ConnectionError)) throw error
        this.#restingUntil.set(replica, performance.now() + REST_MS)
      }
    }
    return await work(this.primary)
  }

  async close(): Promise<void> {
    await Promise.all([this.primary, ...this.replicas].map(adapter => adapter.close()))
  }
}
