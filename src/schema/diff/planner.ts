// From a database and a blueprint to the statements that make the one the other.
import { quoteName } from '../../common/quote.js'
import type { Runner } from '../../driver/runner.js'
import { sql } from '../../dsl/sql.js'
import { readCatalog } from '../catalog/read.js'
import type { Catalog } from '../catalog/shapes.js'
import type { Blueprint } from '../ddl/shapes.js'
import { schemaOf } from './actual.js'
import { Answers, type Decisions, type Question } from './answers.js'
import { declaredObjects } from './declared/objects.js'
import { reconcile } from './declared/reconcile.js'
import { declaredTables } from './declared/tables.js'
import { build, tryOut } from './declared/trial.js'
import { readDependents } from './dependents/definitions.js'
import { readRoutines } from './dependents/routines.js'
import { Family } from './family.js'
import { foundations } from './foundations.js'
import { Impact } from './impact.js'
import { newLabels } from './labels.js'
import { keyOf, SearchPath, TakenNames } from './names.js'
import { Renames } from './renames.js'
import type { DeclaredSchema, Schema } from './shapes.js'
import { type PlannedFile, Steps } from './steps.js'
import { readSurroundings } from './surroundings.js'
import { targetOf } from './target/schema.js'
import { readTidier } from './tidy.js'
import { writeDependents } from './write/dependents.js'
import { writeRenaming } from './write/renaming.js'
import { serialWords, writeSequences } from './write/sequences.js'
import { writeTables } from './write/tables.js'
import { writeTypes } from './write/types.js'
import type { Writing } from './write/writing.js'

export interface PlanOptions {
  /** It comes first in the search path under which the statements will run. */
  readonly defaultSchema: string
  readonly serverVersion: number
  /** The keys of the tables, types and sequences that are not the migrations' to drop. */
  readonly leftAlone: ReadonlySet<string>
  /** Whether some of the views and functions come from repeatable migrations. */
  readonly hasRepeatables: boolean
}

export interface Plan {
  /** Of no use while there are questions. */
  readonly files: readonly PlannedFile[]
  readonly questions: readonly Question[]
  readonly unusedFlags: readonly string[]
  /** Whether there was a table before it, which a statement could keep others from using. */
  readonly hasTables: boolean
}

/** The index of a partition goes with that of its parent. */
function namesInTheEnd(target: Schema, impact: Impact): TakenNames {
  const tables = target.tables.map(table => {
    return {
      ...table,
      parts: table.parts.filter(part => !part.isInherited || !impact.isStale(part)),
    }
  })
  return new TakenNames([{ ...target, tables }])
}

/**
 * Works on a scratch database. It leaves nothing behind there, but for the file of new labels,
 * which it needs to have committed.
 */
export class Planner {
  readonly #db: Runner
  readonly #blueprint: Blueprint
  readonly #options: PlanOptions
  /** It costs the most to work out, and is the same once the plan has been applied. */
  #declared: DeclaredSchema | undefined

  constructor(db: Runner, blueprint: Blueprint, options: PlanOptions) {
    this.#db = db
    this.#blueprint = blueprint
    this.#options = options
  }

  /** `commit` applies a file that the plan starts with. */
  async plan(decisions: Decisions, commit: (file: PlannedFile) => Promise<void>): Promise<Plan> {
    const { defaultSchema } = this.#options
    const answers = new Answers(decisions, defaultSchema)
    const [early, steps] = [new Steps(), new Steps()]
    const { catalog, routines, tidy } = await this.#trial(async tx => {
      return {
        catalog: await readCatalog(tx),
        routines: await readRoutines(tx),
        tidy: await readTidier(tx),
      }
    })
    const path = new SearchPath(catalog, defaultSchema)
    const before = schemaOf(catalog, path)
    const renames = new Renames(before, this.#blueprint, path, answers)
    const added = newLabels(this.#blueprint, renames, path)

    const hasNewLabels = added.statements.length > 0
    const [first, stage] = hasNewLabels
      ? ([early, 'labels'] as const)
      : ([steps, 'prepare'] as const)
    first.add(stage, foundations(this.#blueprint, catalog))
    renames.addSteps(first, stage, ['TYPE'], routines)
    early.add('labels', added.statements)
    renames.addSteps(steps, 'prepare', ['TABLE', 'SEQUENCE'], routines)
    const earlyFiles = early.files(tidy)
    for (const file of earlyFiles) await commit(file)

    await this.#trial(async tx => {
      const prepared = steps.files(tidy).flatMap(file => file.steps)
      for (const step of prepared) await build(tx, step.sql, [step.sql])
      const isUntouched = !hasNewLabels && prepared.length === 0
      await this.#compare(
        tx,
        isUntouched ? catalog : await readCatalog(tx),
        { answers, steps, tidy },
        added.labels,
      )
    })
    return {
      files: [...earlyFiles, ...steps.files(tidy)],
      questions: answers.questions,
      unusedFlags: answers.unusedFlags(),
      hasTables: before.tables.some(table => !this.#options.leftAlone.has(keyOf(table))),
    }
  }

  #trial<T>(work: (tx: Runner) => Promise<T>): Promise<T> {
    return tryOut(this.#db, async tx => {
      // Temporary tables come last, so that they hide no type.
      const first = quoteName(this.#options.defaultSchema)
      await tx.exec(sql`
        SELECT set_config('jit', 'off', true), set_config('search_path',
          concat_ws(', ', ${first}::text, nullif(current_setting('search_path'), ''), 'pg_temp'), true)`)
      return await work(tx)
    })
  }

  async #declare(tx: Runner, actual: Schema, path: SearchPath): Promise<DeclaredSchema> {
    const objects = await declaredObjects(tx, this.#blueprint, actual, path)
    return { ...objects, tables: await declaredTables(tx, this.#blueprint.tables, path) }
  }

  async #compare(
    db: Runner,
    catalog: Catalog,
    output: Pick<Writing, 'answers' | 'steps' | 'tidy'>,
    labels: ReadonlyMap<string, readonly string[]>,
  ): Promise<void> {
    const { defaultSchema, serverVersion, leftAlone, hasRepeatables } = this.#options
    const path = new SearchPath(catalog, defaultSchema)
    const found = schemaOf(catalog, path)
    const surroundings = await readSurroundings(db, catalog, { leftAlone, newLabels: labels })
    const { actual, declared } = await tryOut(db, async tx => {
      this.#declared ??= await this.#declare(tx, found, path)
      return { declared: this.#declared, actual: await reconcile(tx, found, this.#declared) }
    })

    const target = targetOf(actual, declared, surroundings, output.answers)
    const impact = new Impact(actual, target, surroundings, serverVersion)
    const writing: Writing = {
      ...output,
      actual,
      target,
      impact,
      surroundings,
      family: new Family(target.tables),
      serials: serialWords(actual, target),
      wanted: namesInTheEnd(target, impact),
      names: new TakenNames([actual, target], surroundings.unmanaged),
      movedAside: new Map(),
    }
    writeRenaming(writing)
    writeSequences(writing)
    writeTypes(writing)
    writeTables(writing)
    writeDependents(await readDependents(db, impact.stale), hasRepeatables, writing)
  }
}
