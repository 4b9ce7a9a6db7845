// Writes the migrations that take the schema from what the folder makes to what the models declare.
import path from 'node:path'
import { BuildError } from '../../common/errors.js'
import { readCatalog } from '../../schema/catalog/read.js'
import { blueprintOf } from '../../schema/ddl/blueprint.js'
import type { Blueprint } from '../../schema/ddl/shapes.js'
import { checkDecisions, type Decisions, type Question } from '../../schema/diff/answers.js'
import { keyOf } from '../../schema/diff/names.js'
import { type Plan, Planner } from '../../schema/diff/planner.js'
import type { Models } from '../../schema/models.js'
import { MigrationError } from '../error.js'
import { type Scratch, type ScratchOptions, withScratch } from '../scratch/index.js'
import {
  checkName,
  describe,
  fileName,
  filesNamed,
  type GeneratedFile,
  writeFiles,
} from './files.js'
import { Proof, refuseRemainder } from './proof.js'
import { mayNeedRepeatables, proveOnNewDatabase } from './repeatables.js'
import { checkServerVersion, OLDEST_VERSION, refuseNewer } from './server-version.js'
import { textOf, warningsOf } from './text.js'

export interface GenerateOptions extends ScratchOptions, Decisions {
  /** For the files' names. By default it is made from what they change. */
  readonly name?: string | undefined
  /** Gives the files without writing them. */
  readonly dryRun?: boolean | undefined
  /** The major version of the server that they are to run on. By default 15. */
  readonly serverVersion?: number | undefined
}

export interface Generated {
  /** None if the migrations already make what the models declare. */
  readonly files: readonly GeneratedFile[]
  /** Each step that blocks, rewrites, deletes or depends on the data, with its file and line. */
  readonly warnings: readonly string[]
}

function refuseQuestions(questions: readonly Question[]): void {
  if (questions.length === 0) return
  const blocks = questions.map(({ text, flags }) =>
    [text, ...flags.map(flag => `  ${flag}`)].join('\n'),
  )
  const drops = questions.filter(({ flags }) => flags.some(flag => flag.startsWith('--keep')))
  const shortcut =
    drops.length > 1 ? ['To drop all that is in no model, pass --drop-undeclared.'] : []
  const title = 'Nothing was written. Settle each of these with one of the flags below it.'
  throw new MigrationError([title, ...blocks, ...shortcut].join('\n\n'))
}

/** The history, and what the setup file has made. */
async function notTheMigrations(
  { db, schemas, settings }: Scratch,
  hasSetup: boolean,
): Promise<Set<string>> {
  const catalog = hasSetup ? await readCatalog(db) : undefined
  const objects = catalog ? [...catalog.tables, ...catalog.types, ...catalog.sequences] : []
  return new Set([{ schema: schemas[0], name: settings.table }, ...objects].map(keyOf))
}

function present(plan: Plan, proof: Proof, folder: string, description: string): Generated {
  const { hazards, versions } = proof

  const files: GeneratedFile[] = []
  const warnings = plan.unusedFlags.map(flag => `${flag} matches nothing that changes.`)
  for (const file of plan.files) {
    const place = path.join(
      folder,
      fileName(`${versions.get(file)}`, description, file, plan.files.length === 1),
    )
    const { text, lines } = textOf(file, { hasTables: plan.hasTables, hazards })
    files.push(...filesNamed(place, text))
    for (const [index, step] of file.steps.entries()) {
      warnings.push(
        ...warningsOf(step, hazards).map(warning => `${place}, line ${lines[index]}: ${warning}`),
      )
    }
  }
  return { files, warnings }
}

interface Request {
  readonly blueprint: Blueprint
  readonly decisions: Decisions
  readonly serverVersion: number
  readonly name: string | undefined
  readonly hasSetup: boolean
}

async function generateOn(scratch: Scratch, request: Request): Promise<Generated> {
  const { db, schemas, settings, files } = scratch
  const { blueprint, decisions, serverVersion } = request
  const [folder] = settings.locations
  if (!folder) throw new BuildError(`Name a folder in ${settings.spell('locations')}.`)
  const report = (message: string): void => settings.onProgress?.({ type: 'applying', message })
  const leftAlone = await notTheMigrations(scratch, request.hasSetup)
  await scratch.replay()

  report('Comparing the schema with the models')
  const hasRepeatables = files.some(file => file.version === null)
  const planOptions = { defaultSchema: schemas[0], serverVersion, leftAlone, hasRepeatables }
  const planner = new Planner(db, blueprint, planOptions)
  const proof = new Proof(scratch)
  const plan = await planner.plan(decisions, file => proof.apply(file))
  refuseQuestions(plan.questions)

  const steps = plan.files.flatMap(file => file.steps)
  if (steps.length > 0) {
    report('Proving the plan')
    await refuseNewer(db, steps, serverVersion)
    for (const file of plan.files) await proof.apply(file)
    await refuseRemainder(planner, decisions)
  }
  return present(plan, proof, folder, request.name ?? describe(steps))
}

/** Replays the migrations on a scratch database, plans the change, and proves the plan there. */
export async function generate(models: Models, options: GenerateOptions = {}): Promise<Generated> {
  const { name, dryRun, serverVersion = OLDEST_VERSION, ...others } = options
  const { rename, drop, dropUndeclared, keep, using, ...scratchOptions } = others
  const request: Request = {
    decisions: checkDecisions({ rename, drop, dropUndeclared, keep, using }),
    name: name === undefined ? undefined : checkName(name),
    serverVersion: checkServerVersion(serverVersion),
    blueprint: blueprintOf(models),
    hasSetup: options.setup !== undefined,
  }
  const { generated, existing } = await withScratch(
    scratchOptions,
    async scratch => ({ generated: await generateOn(scratch, request), existing: scratch.files }),
    { mayLackFolder: true },
  )
  if (mayNeedRepeatables(existing, generated.files))
    await proveOnNewDatabase(generated.files, scratchOptions)
  if (!dryRun) writeFiles(generated.files)
  return generated
}
