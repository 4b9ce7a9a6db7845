// The work of a transaction takes turns on its one connection. A savepoint keeps the turn until it
// ends, since a rollback to it would undo whatever else ran in the meantime.
import { TransactionError } from '../../common/errors.js'
import type { Compiled } from '../../render/compiled.js'
import type { Call } from '../call.js'
import type { Deadline } from '../deadline.js'
import type { Engine } from '../engine.js'
import { HOPELESS_MS, Stillness, TICK_MS } from '../pool/stillness.js'
import { type Attempt, canceledError } from '../statement/errors.js'
import { hasAsyncContext, isHoldingSession } from './ambient.js'
import type { Frame } from './frame.js'
import type { TurnWaiter } from './turn-queue.js'

/** A `statement` needs the turn only to be sent. The others keep it until they are over. */
type Turn = 'statement' | 'alone' | 'savepoint'

type Work<T> = (call: Call, frame: Frame | undefined, first: Compiled) => Promise<T>

function checkCanWait({ hasOneSession, primary, sandbox }: Engine): void {
  if ((hasOneSession || sandbox !== undefined) && isHoldingSession(primary.instance)) {
    throw new TransactionError(
      'There is only one connection, as on PGlite or under isolate, and this transaction holds ' +
        'it. Run the statement after the transaction has ended.',
    )
  }
}

/** Runs work in the current frame when its turn comes, or with no frame if there is none. */
export function inTurn<T>(call: Call, turn: Turn, first: Compiled, work: Work<T>): Promise<T> {
  const frame = call.locate()
  if (!frame || frame.isSandbox) checkCanWait(call.engine)
  if (!frame || (turn === 'statement' && !frame.turns.isTaken)) return work(call, frame, first)
  if (!hasAsyncContext && turn !== 'savepoint' && frame.child && !frame.isSandbox) {
    throw new TransactionError(
      'A nested transaction is open: use the handle that its callback got.',
    )
  }
  return inTurnOf(frame, frame, call, turn, first, work)
}

/** `home` is the frame that the work belongs to, and `frame` that or a savepoint that it joins. */
async function inTurnOf<T>(
  frame: Frame,
  home: Frame,
  call: Call,
  turn: Turn,
  first: Compiled,
  work: Work<T>,
): Promise<T> {
  const { deadline } = call
  const wait = { mayJoin: turn !== 'savepoint', mayGiveUp: !deadline?.isTimed }
  const waiting = takeTurn(frame, first, deadline, wait)
  const host = waiting && (await waiting)
  if (host) return await inTurnOf(host, home, call, turn, first, work)

  let running: Promise<T> | undefined
  try {
    // The frame may have ended while this waited.
    if (frame.isOpen) {
      if (frame !== home && !first.isReadOnly) frame.guests.add(home)
      running = work(call, frame, first)
      if (turn !== 'statement') return await running
    }
  } finally {
    frame.turns.pass()
  }
  return await (running ?? inTurn(call, turn, first, work))
}

/**
 * Takes the frame's turn, which must be passed on. If it has to wait it gives a promise, and that
 * gives a savepoint where the waiter is to join one instead.
 */
export function takeTurn(
  frame: Frame,
  first: Attempt,
  deadline?: Deadline,
  { mayJoin = false, mayGiveUp = false } = {},
): Promise<Frame | undefined> | undefined {
  const { turns, child } = frame
  if (!turns.isTaken) {
    turns.isTaken = true
    return undefined
  }
  if (mayJoin && child?.patienceMs === 0 && admitsGuests(child)) return Promise.resolve(child)

  return new Promise((resolve, reject) => {
    if (deadline?.expiry) return reject(canceledError(first, deadline.expiry))
    const leave = (): void => {
      turns.leave(waiter)
      stop?.()
    }
    const waiter: TurnWaiter<Frame> = {
      mayJoin,
      mayGiveUp,
      wake(host) {
        leave()
        resolve(host)
      },
      fail(error) {
        leave()
        reject(error)
      },
    }
    const stop = deadline?.onPassed(expiry =>
      waiter.fail(canceledError(first, expiry, 'a nested transaction to end')),
    )
    turns.waiters.add(waiter)
    turns.watch ??= watch(frame)
  })
}

/** A guest would get the savepoint's role and settings. And a test's statements are not related. */
function admitsGuests({ isOpen, isConfined, isReadOnly, parent }: Frame): boolean {
  return isOpen && !isConfined && !isReadOnly && !parent?.isSandbox
}

/** A savepoint that stands still may be waiting for the very work that waits for it. */
function watch(frame: Frame): ReturnType<typeof setInterval> {
  const stillness = new Stillness(frame.lease)
  return setInterval(() => {
    stillness.tick()
    const { child, turns } = frame
    if (!child) return
    if (admitsGuests(child) && stillness.ms >= child.patienceMs) {
      child.patienceMs = 0
      for (const waiter of turns.waiters) if (waiter.mayJoin) waiter.wake(child)
    }
    if (stillness.ms < HOPELESS_MS) return
    for (const waiter of turns.waiters) if (waiter.mayGiveUp) waiter.fail(hopelessError())
  }, TICK_MS)
}

function hopelessError(): TransactionError {
  return new TransactionError(
    `This call waits for a nested transaction that has run no statement for ${HOPELESS_MS / 1000} s, ` +
      'and that may be waiting for this call. Await the call before the nested transaction, ' +
      'or give it a timeout to wait longer.',
  )
}
