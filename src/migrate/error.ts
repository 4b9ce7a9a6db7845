import { recognizeAcrossCopies } from '../common/copies.js'
import { TusqError } from '../common/errors.js'

/** A migration failed, or the files and the history do not agree. */
export class MigrationError extends TusqError {
  override name = 'MigrationError'
  /** The file at fault, if it is one. */
  readonly file: string | undefined
  readonly line: number | undefined

  constructor(message: string, place: { file?: string; line?: number; cause?: unknown } = {}) {
    const { file, line, ...options } = place
    const prefix = line === undefined ? file : `${file}, line ${line}`
    super(prefix === undefined ? message : `${prefix}: ${message}`, options)
    this.file = file
    this.line = line
  }
}
recognizeAcrossCopies(MigrationError, 'MigrationError')

/** Reports all problems together, so that one run shows everything there is to fix. */
export function refuseProblems(title: string, problems: readonly string[]): void {
  if (problems.length === 0) return
  throw new MigrationError([title, ...problems.map(problem => `- ${problem}`)].join('\n'))
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
