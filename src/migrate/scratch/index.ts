// A database to try migrations on, which `lint` and `generate` share.
import type { Database } from '../../driver/database.js'
import { readBytes, sourceOf } from '../files/folders.js'
import { refuseIncomplete } from '../files/source.js'
import { type SpeltOptions, settingsOf } from '../settings.js'
import { onPglite, onServer } from './database.js'
import { Scratch } from './scratch.js'

export type { HeldLock, Observed } from './observer.js'
export type { Scratch }

export interface ScratchOptions extends SpeltOptions {
  /** A server on which to create the database, and to drop it again. By default it is a PGlite. */
  readonly scratchUrl?: string | undefined
  /** An SQL file that creates what the migrations take for granted, such as roles. */
  readonly setup?: string | undefined
  /** An empty database to use as it is, and to leave open. It spares a test the start of one. */
  readonly database?: Database | undefined
}

/** Gives the work a database of its own, and never one that holds anybody's data. */
export async function withScratch<T>(
  options: ScratchOptions,
  work: (scratch: Scratch) => Promise<T>,
  { mayLackFolder = false } = {},
): Promise<T> {
  const { scratchUrl, setup, database, ...migrateOptions } = options
  // Whatever holds a real database back, a replay goes all the way.
  const settings = { ...settingsOf(migrateOptions), target: 'latest', createSchemas: true }
  const { spell, onProgress } = settings

  // What can be refused without a database is, as one takes seconds to start.
  const found = sourceOf(settings)
  const isFirstUse = found.files.length === 0 && !settings.locations[0]?.startsWith('classpath:')
  if (!(mayLackFolder && isFirstUse)) refuseIncomplete(found)
  if (setup !== undefined) readBytes(setup)

  const use = async (db: Database): Promise<T> =>
    await work(await Scratch.prepare(db, settings, found.files, setup))
  if (database) return await use(database)
  const place = scratchUrl === undefined ? 'in PGlite' : 'on the server'
  onProgress?.({ type: 'applying', message: `Starting a scratch database ${place}` })
  return await (scratchUrl === undefined ? onPglite(spell, use) : onServer(scratchUrl, spell, use))
}
