import { TransactionError } from '../../common/errors.js'
import { Call } from '../call.js'
import type { Engine } from '../engine.js'
import type { Frame } from './frame.js'
import { transactAndRollBack } from './transact.js'

/** Puts all that runs on a database into one transaction, and gives the function that undoes it. */
export async function openSandbox(engine: Engine): Promise<() => Promise<void>> {
  if (engine.frameOf(undefined)) {
    throw new TransactionError('The database is in a transaction already: roll that back first.')
  }
  let stop = (): void => {}
  let undone = Promise.resolve()
  await new Promise<void>((opened, failed) => {
    const hold = (frame: Frame): Promise<void> => {
      frame.isSandbox = true
      // To the code under test, its statements are in no transaction.
      frame.span = undefined
      engine.sandbox = frame
      opened()
      return new Promise<void>(resolve => {
        stop = resolve
      })
    }
    // No default timeout: it lasts as long as the test does.
    undone = engine.track(undefined, () => transactAndRollBack(new Call(engine, undefined), hold))
    undone.catch(failed)
  })

  const rollBack = async (): Promise<void> => {
    if (engine.endSandbox === rollBack) {
      engine.sandbox = undefined
      engine.endSandbox = undefined
    }
    stop()
    await undone
  }
  engine.endSandbox = rollBack
  return rollBack
}
