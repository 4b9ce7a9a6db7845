// The work of a transaction takes turns on its one connection.
import { TransactionError } from '../../common/errors.js'
import type { Call } from '../call.js'
import type { Engine } from '../engine.js'
import { hasAsyncContext, isHoldingSession } from './ambient.js'
import type { Frame } from './frame.js'

function checkCanWait({ primary, sandbox }: Engine): void {
  if ((primary.hasOneSession || sandbox !== undefined) && isHoldingSession(primary.instance)) {
    throw new TransactionError(
      'There is only one connection, as on PGlite or under isolate, and this transaction holds ' +
        'it. Run the statement after the transaction has ended.',
    )
  }
}

/** Runs work in the current frame when its turn comes, or with no frame if there is none. */
export function inTurn<T>(
  call: Call,
  turn: 'share' | 'exclusively',
  work: (frame: Frame | undefined) => Promise<T>,
): Promise<T> {
  const frame = call.locate()
  if (!frame || frame.isSandbox) checkCanWait(call.engine)
  if (!frame) return work(undefined)
  if (!hasAsyncContext && turn === 'share' && frame.isBusy && !frame.isSandbox) {
    throw new TransactionError(
      'A nested transaction is open: use the handle that its callback got.',
    )
  }
  // The frame may end while this waits.
  return frame[turn](() => (frame.isOpen ? work(frame) : inTurn(call, turn, work)))
}
