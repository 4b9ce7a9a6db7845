// Decides what to do about those who wait for connections on which nothing happens.
import { TransactionError } from '../../common/errors.js'
import type { Lease } from './lease.js'
import { HOPELESS_MS, type Stillness, TICK_MS } from './stillness.js'

/** A connection is for one statement, or is held while the user's code runs. */
export type Purpose = 'statement' | 'transaction' | 'stream'

export interface Holder {
  readonly lease: Lease
  readonly purpose: Purpose
  readonly stillness: Stillness
}

export interface Waiter {
  /** The connections of the transactions that it was started in. */
  readonly holding: readonly Lease[]
  /** Whether its wait ends by itself. */
  readonly isTimed: boolean
  fail(error: unknown): void
}

/** A transaction need not await what it starts in `db.outside`, so even a full circle may open. */
const CIRCLE_MS = 1000

/** A stream may also be paused because its reader is slow. */
const PAUSED_STREAMS_MS = 2000

function circleError(): TransactionError {
  return new TransactionError(
    'This would wait for ever: it needs a second connection, and each one of the pool is held by ' +
      'work that waits in the same way. Run it on tx or after the transaction, or raise max.',
  )
}

function stillnessError(ms: number, holders: string): TransactionError {
  return new TransactionError(
    `Every connection of the pool is held by ${holders}, and none has run a statement for ` +
      `${ms / 1000} s. They may be waiting for this call. Run it before or after them, raise max, ` +
      'or give it a timeout to wait longer.',
  )
}

/**
 * Frees a connection, or fails those who would wait for ever. Says whether it broke a circle:
 * `isJammed` tells of an earlier one, after which the next is no surprise.
 */
export function breakDeadlock(
  holders: readonly Holder[],
  waiters: readonly Waiter[],
  isJammed: boolean,
): boolean {
  const stillMs = Math.min(...holders.map(holder => holder.stillness.ms))
  if (stillMs === 0) return false
  const areStreams = holders.every(holder => holder.purpose === 'stream')

  const park = holders.find(holder => holder.lease.park)?.lease.park
  if (park) {
    if (areStreams || stillMs >= CIRCLE_MS) park()
    return false
  }

  const blocked = new Set(waiters.flatMap(waiter => waiter.holding))
  const isCircle = holders.every(({ lease, purpose }) => purpose === 'stream' || blocked.has(lease))
  const victim = waiters.findLast(({ holding }) => holders.some(it => holding.includes(it.lease)))
  if (isCircle && victim && stillMs >= (isJammed ? TICK_MS : CIRCLE_MS)) {
    victim.fail(circleError())
    return true
  }

  const [limit, who] = areStreams
    ? [PAUSED_STREAMS_MS, 'a paused stream']
    : [HOPELESS_MS, 'a transaction or a stream']
  if (stillMs < limit) return false
  for (const waiter of waiters) if (!waiter.isTimed) waiter.fail(stillnessError(limit, who))
  return false
}
