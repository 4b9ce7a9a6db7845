import { ConnectionError } from '../../common/errors.js'
import type { Adapter } from '../adapters/adapter.js'
import { Pool } from './pool.js'

/** How long a replica is passed over after it has failed. */
const REST_MS = 5000

/** A primary and its read replicas, which take turns. */
export class Servers {
  readonly primary: Pool
  readonly replicas: readonly Pool[]
  #turn = 0
  readonly #restingUntil = new Map<Pool, number>()

  constructor(primary: Adapter, replicas: readonly Adapter[]) {
    this.primary = new Pool(primary)
    this.replicas = replicas.map(replica => new Pool(replica))
  }

  /** Tries work that only reads on each live replica in turn, and last on the primary. */
  async read<T>(work: (pool: Pool) => Promise<T>): Promise<T> {
    const first = this.#turn++ % this.replicas.length
    for (const replica of [...this.replicas.slice(first), ...this.replicas.slice(0, first)]) {
      if ((this.#restingUntil.get(replica) ?? 0) > performance.now()) continue
      const { silenceCount } = replica
      try {
        return await work(replica)
      } catch (error) {
        const isDown = error instanceof ConnectionError
        if (isDown || replica.silenceCount > silenceCount) {
          this.#restingUntil.set(replica, performance.now() + REST_MS)
        }
        if (!isDown) throw error
      }
    }
    return await work(this.primary)
  }

  async interrupt(): Promise<void> {
    await Promise.all([this.primary, ...this.replicas].map(pool => pool.interrupt()))
  }

  async close(patienceMs: number): Promise<void> {
    await Promise.all([this.primary, ...this.replicas].map(pool => pool.adapter.close(patienceMs)))
  }
}
