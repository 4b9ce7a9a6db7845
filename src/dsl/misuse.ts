// Habits from other libraries that would otherwise do nothing, or half of what was meant.
import { BuildError } from '../common/errors.js'

/** The `then` of a statement that may write, so that `await` fails and does not pass over it. */
export function refuseToRun(): never {
  throw new BuildError(
    'Awaiting a statement does not run it: pass it to db.exec or db.all. ' +
      'To return one from an async function, put it in an object.',
  )
}

/** Refuses a second callback, or a direction after the first. */
export function checkNoExtra(extra: readonly unknown[], clause: string): void {
  if (extra.length === 0) return
  throw new BuildError(
    `${clause} takes one callback. Return a list from it, and for a direction use desc().`,
  )
}
