// Habits from other libraries that would otherwise do nothing, or half of what was meant.
import { BuildError } from '../common/errors.js'

function refuseToRun(): never {
  throw new BuildError(
    'Awaiting a statement does not run it: pass it to db.exec or db.all. ' +
      'To return one from an async function, put it in an object.',
  )
}

/** Makes `await` fail for the statements of a class that may write. The types do not change. */
export function refuseAwait<Instance>(
  { prototype }: { prototype: Instance },
  mayWrite: (statement: Instance) => boolean = () => true,
): void {
  Object.defineProperty(prototype, 'then', {
    get(this: Instance) {
      return mayWrite(this) ? refuseToRun : undefined
    },
  })
}

/** Refuses a second callback, or a direction after the first. */
export function checkNoExtra(extra: readonly unknown[], clause: string): void {
  if (extra.length === 0) return
  throw new BuildError(
    `${clause} takes one callback. Return a list from it, and for a direction use desc().`,
  )
}
