// The text of a generated file.
import type { PlannedFile, Step } from '../../schema/diff/steps.js'
import { ACCEPT } from '../lint/findings.js'
import { countLineBreaks } from '../script/lines.js'

/** How long a statement waits for a lock, during which all who come after it wait too. */
const LOCK_TIMEOUT = "SET LOCAL lock_timeout = '5s';"
const WIDTH = 100

const INTRODUCTIONS: Partial<Record<PlannedFile['phase'], string>> = {
  labels: 'A new label can be used only after it has been committed, so this is a file of its own.',
  indexes: 'CONCURRENTLY lets reads and writes go on. It cannot run in a transaction.',
  validate: 'Validating reads each table while reads and writes go on.',
  validate_keys: 'Validating reads each table while reads and writes go on.',
  drop_indexes: 'CONCURRENTLY lets reads and writes go on. It cannot run in a transaction.',
}

/** A name may hold a line break, which would end the comment. */
function comment(text: string): string[] {
  const lines = ['--']
  for (const word of text.split(/\s+/)) {
    const line = `${lines.at(-1)} ${word}`
    if (line.length <= WIDTH) lines[lines.length - 1] = line
    else lines.push(`-- ${word}`)
  }
  return lines
}

export interface FileText {
  readonly text: string
  /** The line on which each step's statement starts. */
  readonly lines: readonly number[]
}

export interface TextOptions {
  /** Whether anybody could be kept waiting. */
  readonly hasTables: boolean
  /** What has been seen of the steps that block, as a sentence for each. */
  readonly hazards?: ReadonlyMap<Step, string>
}

export function warningsOf(step: Step, hazards: TextOptions['hazards']): string[] {
  const hazard = hazards?.get(step)
  return [...(hazard ? [hazard] : []), ...(step.warnings ?? [])]
}

function headOf({ phase }: PlannedFile, { hasTables }: TextOptions): string[] {
  const introduction = INTRODUCTIONS[phase]
  const takesLocks = hasTables && !['labels', 'indexes', 'drop_indexes'].includes(phase)
  return [...(introduction ? comment(introduction) : []), ...(takesLocks ? [LOCK_TIMEOUT] : [])]
}

/** A reason that it shares with the step before it is given once. */
function commentsOf(step: Step, previous: Step | undefined, { hazards }: TextOptions): string[] {
  return [
    ...(step.reason && step.reason !== previous?.reason ? comment(step.reason) : []),
    ...warningsOf(step, hazards).flatMap(warning => comment(`WARNING: ${warning}`)),
    ...(hazards?.has(step) ? [`${ACCEPT} as warned above`] : []),
  ]
}

/** Statements of one line stand together while they are of one stage and have one reason. */
function standsWith(step: Step, previous: Step, { hazards }: TextOptions): boolean {
  const isPlain = (one: Step): boolean =>
    !one.sql.includes('\n') && warningsOf(one, hazards).length === 0
  return (
    step.stage === previous.stage &&
    step.reason === previous.reason &&
    isPlain(step) &&
    isPlain(previous)
  )
}

export function textOf(file: PlannedFile, options: TextOptions): FileText {
  const pieces = headOf(file, options)
  let line = pieces.length + 1
  const lines = file.steps.map((step, index) => {
    const previous = file.steps[index - 1]
    const isApart = pieces.length > 0 && !(previous && standsWith(step, previous, options))
    const above = [...(isApart ? [''] : []), ...commentsOf(step, previous, options)]
    pieces.push(...above, `${step.sql};`)
    const start = line + above.length
    line = start + countLineBreaks(step.sql) + 1
    return start
  })
  return { text: `${pieces.join('\n')}\n`, lines }
}
