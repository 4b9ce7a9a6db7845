// Which transaction the running code is in, through the async context.
import { sharedByCopies } from '../../common/copies.js'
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
const context = sharedByCopies('transactions.1', createAsyncContext<(() => Link) | undefined>)

const NO_FRAMES: readonly Frame[] = []

function currentLink(): Link | undefined {
  return context?.getStore()?.()
}

export const hasAsyncContext = context !== undefined

/**
 * The links that still matter behind a new one: the latest of each other database, and open
 * transactions. Or a job that starts its next run from inside its transaction would keep them all.
 */
function prune(
  latest: Link | undefined,
  instance: object,
  parent: Frame | undefined,
): Link | undefined {
  const seen = new Set([instance])
  const kept: Link[] = []
  for (let link = latest; link; link = link.outer) {
    const isOpen = link.frame?.isOpen && link.frame !== parent
    if (isOpen || !seen.has(link.instance)) kept.push(link)
    seen.add(link.instance)
  }
  return kept.reduceRight<Link | undefined>((outer, link) => ({ ...link, outer }), undefined)
}

export function runIn<T>(instance: object, frame: Frame | undefined, callback: () => T): T {
  if (!context) return callback()
  const latest = currentLink()
  const link = { instance, frame, outer: latest && prune(latest, instance, frame?.parent) }
  return context.run(storeOf(link), callback)
}

/** Apart from `runIn`, whose callback and all that it holds would be kept by a closure there. */
function storeOf(link: Link): () => Link {
  return () => link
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

/** The open transactions that the running code is inside, also those that it has stepped out of. */
export function heldFrames(instance: object): readonly Frame[] {
  let held = NO_FRAMES
  for (let link = currentLink(); link; link = link.outer) {
    let frame = link.instance === instance ? link.frame : undefined
    while (frame && !frame.isOpen) frame = frame.parent
    if (frame && !frame.isSandbox) held = [...held, frame]
  }
  return held
}

export function isHoldingSession(instance: object): boolean {
  return heldFrames(instance).length > 0
}
