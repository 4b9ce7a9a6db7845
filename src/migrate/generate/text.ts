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

export function textOf(
  { phase, steps }: PlannedFile,
  { hasTables, hazards }: TextOptions,
): FileText {
  const introduction = INTRODUCTIONS[phase]
  const takesLocks = hasTables && !['labels', 'indexes', 'drop_indexes'].includes(phase)
  const head = [
    ...(introduction ? comment(introduction) : []),
    ...(takesLocks ? [LOCK_TIMEOUT] : []),
  ]
  const pieces = head.length > 0 ? [head.join('\n')] : []
  let line = head.length
  let isApart = true
  let lastReason: string | undefined
  const lines = steps.map((step, index) => {
    const remarks = [
      ...(step.reason && step.reason !== lastReason ? comment(step.reason) : []),
      ...warningsOf(step, hazards).flatMap(warning => comment(`WARNING: ${warning}`)),
      ...(hazards?.has(step) ? [`${ACCEPT} as warned above`] : []),
    ]
    const piece = [...remarks, `${step.sql};`].join('\n')
    const height = countLineBreaks(piece) + 1
    const startsGroup = isApart || height > 1 || step.stage !== steps[index - 1]?.stage
    const gap = startsGroup && pieces.length > 0 ? 1 : 0
    pieces.push('\n'.repeat(gap) + piece)
    line += gap + height
    isApart = height > 1 && !(step.reason && step.reason === steps[index + 1]?.reason)
    lastReason = step.reason
    return line - height + remarks.length + 1
  })
  return { text: `${pieces.join('\n')}\n`, lines }
}
