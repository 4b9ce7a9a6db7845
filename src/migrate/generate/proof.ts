// Applies a plan's files on the scratch database, and notes which of their steps block.
import { QueryError } from '../../common/errors.js'
import type { Decisions } from '../../schema/diff/answers.js'
import type { Planner } from '../../schema/diff/planner.js'
import type { PlannedFile, Step } from '../../schema/diff/steps.js'
import { MigrationError } from '../error.js'
import { findingsOf } from '../lint/findings.js'
import type { Observed, Scratch } from '../scratch/index.js'
import { highestVersion } from '../version.js'
import { filesNamed, textsOf } from './files.js'
import { textOf } from './text.js'
import { nextVersion } from './versions.js'

const BY_HAND = 'Make this change in a migration of your own, and then generate the rest.'

/** Lint's words for it, with no line numbers, which the comments will shift. */
function hazardOf(seen: Observed): string | undefined {
  const locks = seen.locks.map(lock => ({ ...lock, isOwn: true }))
  return findingsOf([{ ...seen, locks }])[0]?.problem
}

function cureFor({ code }: QueryError, step: Step | undefined): string {
  if (/^2[23]/.test(code)) {
    return 'If rows that the migrations insert are in the way, change them in a migration of your own first.'
  }
  if (!step?.stage.startsWith('restore')) return BY_HAND
  return 'It cannot be made again as it was. Drop or change it in a migration of your own first.'
}

function refusal(cause: QueryError, step: Step | undefined): MigrationError {
  const title = 'Nothing was written, as PostgreSQL refuses a step of the plan:'
  return new MigrationError([title, cause.message, cureFor(cause, step)].join('\n'), { cause })
}

export class Proof {
  readonly hazards = new Map<Step, string>()
  /** The version of each file that has been applied. */
  readonly versions = new Map<PlannedFile, string>()
  readonly #scratch: Scratch
  #last: string | null

  constructor(scratch: Scratch) {
    this.#scratch = scratch
    this.#last = highestVersion(scratch.files)
  }

  /** Does nothing with a file that it has applied already. */
  async apply(file: PlannedFile): Promise<void> {
    if (this.versions.has(file)) return
    this.#last = nextVersion(this.#last, new Date())
    this.versions.set(file, this.#last)
    const name = `V${this.#last}__generated.sql`
    const { text, lines } = textOf(file, { hasTables: true })
    const stepAt = (line = 0): Step | undefined =>
      file.steps[lines.findLastIndex(start => start <= line)]
    try {
      for (const seen of await this.#scratch.apply(textsOf(filesNamed(name, text)))) {
        const [step, hazard] = [stepAt(seen.statement.line), hazardOf(seen)]
        if (step && hazard) this.hazards.set(step, hazard)
      }
    } catch (error) {
      const isOfStep = error instanceof MigrationError && error.file === name
      if (!isOfStep || !(error.cause instanceof QueryError)) throw error
      throw refusal(error.cause, stepAt(error.line))
    }
  }
}

/** Once the plan has been applied, a second one has to be empty. */
export async function refuseRemainder(planner: Planner, { keep }: Decisions): Promise<void> {
  const { files, questions } = await planner.plan({ keep }, async () => {})
  const steps = files.flatMap(file => file.steps)
  const left = [...steps.map(step => step.sql), ...questions.map(question => question.text)]
  if (left.length === 0) return
  const title =
    'Nothing was written, as the plan does not lead all the way to the models. It leaves:'
  throw new MigrationError([title, ...left, BY_HAND].join('\n'))
}
