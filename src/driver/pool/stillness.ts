// Nobody can see what a promise waits for. Work that waits for itself shows only in that the
// connections that it needs are held, and that nothing happens on them.
import type { Lease } from './lease.js'

/** How often a wait is looked at. */
export const TICK_MS = 100

/** After this much stillness, a wait that has no timeout is taken for one that will never end. */
export const HOPELESS_MS = 10_000

/** How long nothing has run on a connection. It counts ticks, so a paused process adds nothing. */
export class Stillness {
  ms = 0
  #sent = -1

  constructor(private readonly lease: Lease) {}

  tick(): void {
    const { isBusy, sent } = this.lease
    this.ms = isBusy || sent !== this.#sent ? 0 : this.ms + TICK_MS
    this.#sent = sent
  }
}
