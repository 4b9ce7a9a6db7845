// Applies a plan's files on the scratch database, and notes which of their steps block.
import { QueryError } from '../../common/errors.js'
import type { PlannedFile, Step } from '../../schema/diff/steps.js'
import { MigrationError } from '../error.js'
import { findingsOf } from '../lint/findings.js'
import type { Observed, Scratch } from '../scratch/index.js'
import { highestVersion } from '../version.js'
import { filesNamed, type GeneratedFile } from './files.js'
import { textOf } from './text.js'
import { nextVersion } from './versions.js'

/** Lint's words for it, with no line numbers, which the comments will shift. */
function hazardOf(seen: Observed): string | undefined {
  const locks = seen.locks.map(lock => ({ ...lock, isOwn: true }))
  return findingsOf([{ ...seen, locks }])[0]?.problem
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

  async apply(file: PlannedFile): Promise<void> {
    const version = nextVersion(this.#last, new Date())
    this.#last = version
    this.versions.set(file, version)
    const { text, lines } = textOf(file, { hasTables: true })
    const stepAt = (line: number | undefined): Step | undefined =>
      file.steps[lines.findLastIndex(start => start <= (line ?? 0))]
    const files: GeneratedFile[] = filesNamed(`V${version}__generated.sql`, text)
    try {
      const observed = await this.#scratch.apply(
        Object.fromEntries(files.map(one => [one.path, one.text])),
      )
      for (const seen of observed) {
        const [step, hazard] = [stepAt(seen.statement.line), hazardOf(seen)]
        if (step && hazard) this.hazards.set(step, hazard)
      }
    } catch (error) {
      const isOfStep = error instanceof MigrationError && error.file === files[0]?.path
      if (!isOfStep || !(error.cause instanceof QueryError)) throw error
      throw failure(error.cause, stepAt(error.line))
    }
  }
}

function failure(cause: QueryError, step: Step | undefined): MigrationError {
  const isRestoring = step?.stage === 'restore views' || step?.stage === 'restore functions'
  const cure = isRestoring
    ? 'It cannot be made again as it was. Drop or change it in a migration of your own first.'
    : 'Make this change in a migration of your own, and then generate the rest.'
  const lines = [
    'Nothing was written, as PostgreSQL refuses a step of the plan:',
    step?.sql,
    cause.message,
    cure,
  ]
  return new MigrationError(lines.filter(Boolean).join('\n'), { cause })
}
