// Which transaction the running code is in, through the async context.

import { createAsyncContext } from '../runtime.js'
import type { Frame } from './frame.js'

interface Link {
  readonly instance: object
  /** Absent inside `db.outside`. */
  readonly frame: Frame | undefined
  readonly outer: Link | undefined
}

// One for all databases, as each that is in use slows every promise in the process.
// Node keeps the store on each promise. In a closure, a logged one cannot show the password.
const context = createAsyncContext<(() => Link) | undefined>()

function currentLink(): Link | undefined {
  return context?.getStore()?.()
}

export const hasAsyncContext = context !== undefined

export function runIn<T>(instance: object, frame: Frame | undefined, callback: () => T): T {
  const link = { instance, frame, outer: currentLink() }
  return context ? context.run(() => link, callback) : callback()
}

/** Runs a callback that the database starts, and that belongs to no caller's transaction. */
export function runDetached(callback: () => void): void {
  if (context?.getStore()) context.run(undefined, callback)
  else callback()
}

export function ambientFrame(instance: object): Frame | undefined {
  let link = currentLink()
  while (link && link.instance !== instance) link = link.outer
  return link?.frame
}

/** Whether the running code is inside an open transaction, also one that it has stepped out of. */
export function isHoldingSession(instance: object): boolean {
  for (let link = currentLink(); link; link = link.outer) {
    if (link.instance === instance && link.frame?.state === 'open') return true
  }
  return false
}
