// A database to try migrations on, which `lint` and `generate` share.
import type { Database } from '../../driver/database.js'
import { applyPending } from '../commands/migrate.js'
import { withConnection } from '../connection.js'
import { type Context, contextOf } from '../context.js'
import { fileOnDisk, readBytes, sourceOf } from '../files/folders.js'
import type { MigrationFile } from '../files/scan.js'
import { filesInMemory, refuseIncomplete, type Source } from '../files/source.js'
import { readSqlFile } from '../files/sql-file.js'
import { planScript } from '../script/plan.js'
import { ScriptRun } from '../script-run.js'
import { type Progress, type Settings, type SpeltOptions, settingsOf } from '../settings.js'
import { inSession } from '../with-context.js'
import { onPglite, onServer } from './database.js'
import type { Observed } from './observer.js'
import { ScratchRehearsal } from './rehearsal.js'

export type { HeldLock, Observed } from './observer.js'

export interface ScratchOptions extends SpeltOptions {
  /** A server on which to create the database, and to drop it again. By default it is a PGlite. */
  readonly scratchUrl?: string | undefined
  /** An SQL file that creates what the migrations take for granted, such as roles. */
  readonly setup?: string | undefined
  /** An empty database to use as it is, and to leave open. It spares a test the start of one. */
  readonly database?: Database | undefined
}

/** What `--setup` made is there. Between the calls, `db` is free for other statements. */
export interface Scratch {
  readonly db: Database
  readonly settings: Settings
  /** The default schema comes first. It is not in the search path of `db`, unless it was before. */
  readonly schemas: readonly [string, ...string[]]
  /** The migrations in the locations, in order. */
  readonly files: readonly MigrationFile[]
  /** Applies those as `migrate` does, and gives what it saw of the files that it was to watch. */
  replay(isWatched?: (file: MigrationFile) => boolean): Promise<Observed[]>
  /** Migrates again, as if these texts were in the folder too under these names, and watches them. */
  apply(files: Readonly<Record<string, string>>): Promise<Observed[]>
}

/** A folder of hundreds of files gets a line of progress this often, and not one for each. */
const PROGRESS_INTERVAL_MS = 1000

function progressOfReplay(
  { onProgress }: Settings,
  files: readonly MigrationFile[],
): Settings['onProgress'] {
  let reportedAt = performance.now()
  let count = 0
  return ({ type, message }: Progress) => {
    if (type !== 'applied') return
    if (!message.startsWith('Applied')) return onProgress?.({ type, message })
    count++
    if (performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return
    reportedAt = performance.now()
    onProgress?.({ type, message: `Replayed ${count} of ${files.length} migrations` })
  }
}

async function runSetup(context: Context, setup: string): Promise<void> {
  const settings = { ...context.settings, mixed: true }
  const file = readSqlFile(fileOnDisk(setup, setup), settings, context.placeholders)
  const script = planScript(file, settings)
  const run = new ScriptRun(context, script)
  await run.perform({ work: () => run.sendAll(script), advise: () => '' })
}

async function prepare(
  db: Database,
  settings: Settings,
  folder: Source,
  setup: string | undefined,
): Promise<Scratch> {
  let source = folder
  const rehearse = <T>(
    onProgress: Settings['onProgress'],
    isWatched: (file: MigrationFile) => boolean,
    work: (context: Context) => Promise<T>,
  ): Promise<{ result: T; observed: Observed[] }> =>
    withConnection(db, async connection => {
      const context = await contextOf(connection, { ...settings, onProgress }, source)
      const rehearsal = new ScratchRehearsal(context, isWatched)
      const result = await work({ ...context, rehearsal })
      return { result, observed: rehearsal.observed }
    })
  const migrate = (context: Context): Promise<unknown> => inSession(context, applyPending)

  const { result } = await rehearse(
    settings.onProgress,
    () => false,
    async context => {
      const files = source.files.length > 0 ? context.readFiles() : []
      if (setup !== undefined) await runSetup(context, setup)
      return { files, schemas: context.schemas }
    },
  )
  const { files, schemas } = result
  return {
    db,
    settings,
    schemas,
    files,
    async replay(isWatched = () => false) {
      const message = `Replaying ${files.length} migration${files.length === 1 ? '' : 's'}`
      if (files.length > 0) settings.onProgress?.({ type: 'applying', message })
      return (await rehearse(progressOfReplay(settings, files), isWatched, migrate)).observed
    },
    async apply(texts) {
      source = { files: [...source.files, ...filesInMemory(texts)] }
      return (await rehearse(undefined, file => Object.hasOwn(texts, file.path), migrate)).observed
    },
  }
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
  if (!mayLackFolder) refuseIncomplete(found)
  if (setup !== undefined) readBytes(setup)

  const use = async (db: Database): Promise<T> =>
    await work(await prepare(db, settings, { files: found.files }, setup))
  if (database) return await use(database)
  const place = scratchUrl === undefined ? 'in PGlite' : 'on the server'
  onProgress?.({ type: 'applying', message: `Starting a scratch database ${place}` })
  return await (scratchUrl === undefined ? onPglite(spell, use) : onServer(scratchUrl, spell, use))
}
