// Runs files on an empty database through the runner itself, so that a replay cannot differ from it.
import type { Database } from '../../driver/database.js'
import { applyPending } from '../commands/migrate.js'
import { withConnection } from '../connection.js'
import { type Context, contextOf } from '../context.js'
import { fileOnDisk } from '../files/folders.js'
import type { MigrationFile } from '../files/scan.js'
import { filesInMemory, type SourceFile } from '../files/source.js'
import { readSqlFile } from '../files/sql-file.js'
import { planScript } from '../script/plan.js'
import { ScriptRun } from '../script-run.js'
import type { Settings } from '../settings.js'
import { inSession } from '../with-context.js'
import type { Observed } from './observer.js'
import { ScratchRehearsal } from './rehearsal.js'

/** Is asked of each migration as it starts. */
type IsWatched = (file: MigrationFile) => boolean

/** A folder of hundreds of files gets a line of progress this often, and not one for each. */
const PROGRESS_INTERVAL_MS = 1000

async function runSetup(context: Context, setup: string): Promise<void> {
  const settings = { ...context.settings, mixed: true }
  const script = planScript(
    readSqlFile(fileOnDisk(setup, setup), settings, context.placeholders),
    settings,
  )
  const rehearsal = new ScratchRehearsal(context, () => false)
  const run = new ScriptRun({ ...context, rehearsal }, script)
  await run.perform({ work: () => run.sendAll(script) })
}

/** Between the calls of its methods, `db` is free for other statements. */
export class Scratch {
  private constructor(
    readonly db: Database,
    readonly settings: Settings,
    /** The default schema comes first. It is not put into the search path of `db`. */
    readonly schemas: readonly [string, ...string[]],
    /** The migrations in the locations, in order. */
    readonly files: readonly MigrationFile[],
    private readonly sources: SourceFile[],
  ) {}

  /** Reads the migrations, and runs the setup file. */
  static prepare(
    db: Database,
    settings: Settings,
    sources: readonly SourceFile[],
    setup: string | undefined,
  ): Promise<Scratch> {
    return withConnection(db, async connection => {
      const context = await contextOf(connection, settings, { files: sources })
      const files = sources.length > 0 ? context.readFiles() : []
      if (setup !== undefined) await runSetup(context, setup)
      return new Scratch(db, settings, context.schemas, files, [...sources])
    })
  }

  /** Applies the migrations, and gives what it saw of those that it was to watch. */
  replay(isWatched: IsWatched = () => false): Promise<Observed[]> {
    let count = 0
    let reportedAt = Number.NEGATIVE_INFINITY
    return this.#migrate(file => {
      count++
      if (performance.now() - reportedAt >= PROGRESS_INTERVAL_MS) {
        reportedAt = performance.now()
        const message = `Replaying ${file.script} (${count} of ${this.files.length})`
        this.settings.onProgress?.({ type: 'applying', message })
      }
      return isWatched(file)
    })
  }

  /** Migrates again, as if these texts were in the folder too under these names, and watches them. */
  apply(texts: Readonly<Record<string, string>>): Promise<Observed[]> {
    this.sources.push(...filesInMemory(texts))
    return this.#migrate(file => Object.hasOwn(texts, file.path))
  }

  #migrate(isWatched: IsWatched): Promise<Observed[]> {
    // The warnings about the files have been given. What is left to tell is a baseline.
    const onProgress: Settings['onProgress'] = progress => {
      if (progress.type === 'applied') this.settings.onProgress?.(progress)
    }
    return withConnection(this.db, async connection => {
      const context = await contextOf(
        connection,
        { ...this.settings, onProgress },
        { files: this.sources },
      )
      const rehearsal = new ScratchRehearsal(context, isWatched)
      await inSession({ ...context, rehearsal }, applyPending)
      return rehearsal.observed
    })
  }
}
