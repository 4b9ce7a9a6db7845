// What an error means: tusq refused the case, its data broke a rule of SQL, or it found a fault.
import { sourceOf } from '../grammar/values.js'
import { Unsettled, Violation } from './compare.js'

export interface Verdict {
  readonly kind: 'passed' | 'refused' | 'bad data' | 'fault'
  /** The same for the cases that end in the same way. */
  readonly summary: string
  readonly details: string
}

export const passed: Verdict = { kind: 'passed', summary: '', details: '' }

/** Overflow, division by zero, a broken constraint and the like. Text of the wrong type is not. */
const BAD_DATA = /^(21|23|22(?!P02|007))/

const OVERFLOW = /the integer is past 2\^53/

/** The server cannot plan `select a, b from t intersect all select random(), min(b) from t`. */
const PLANNER_BUG = /^ORDER\/GROUP BY expression not found in targetlist/

/**
 * Two maps may agree on the values that tusq tries, and differ on a row. And JSON that the server
 * computes meets the schema of the other side only when it is read.
 */
const REFUSED_ON_READING = /have different maps|does not fit its schema/

function withoutParticulars(message: string): string {
  const [firstLine = ''] = message.split('\n')
  return firstLine
    .replace(/"[^"]*"|\b[a-z][\w.]+[A-F]\b|(?<=the column )\w+/g, '_')
    .replace(/\b\d+\b/g, 'N')
    .replace(/ \(\w+ \w+\)$/, '')
}

/** Errors are told by name, because their classes are those of the build under test. */
export function verdictOf(error: unknown): Verdict {
  const { name, message, code, stack } = Object(error)
  if (error instanceof Unsettled) {
    return { kind: 'bad data', summary: `${message}, but for the spelling of ties`, details: '' }
  }
  if (error instanceof Violation) {
    const details = Object.entries(error.evidence)
      .map(([name, value]) => `${name}: ${sourceOf(value)}`)
      .join('\n')
    return { kind: 'fault', summary: message, details }
  }
  const summary = `${name === 'QueryError' ? code : name}: ${withoutParticulars(String(message))}`
  const details = /^(Build|Encode|Decode|Query)Error$/.test(name) ? message : stack
  if (/^(Build|Encode)Error$/.test(name) || REFUSED_ON_READING.test(message))
    return { kind: 'refused', summary, details }
  return {
    kind:
      BAD_DATA.test(code) || OVERFLOW.test(message) || PLANNER_BUG.test(message)
        ? 'bad data'
        : 'fault',
    summary,
    details,
  }
}

type Rejection = (verdict: Verdict) => boolean

export const isRefusal: Rejection = ({ kind }) => kind === 'refused'
export const isBadData: Rejection = ({ kind }) => kind === 'bad data'

/** A value that tusq or the server would not take. */
export const isBadValue: Rejection = verdict => {
  return isBadData(verdict) || verdict.summary.startsWith('EncodeError')
}

/** The result of `work`, or `rejected` if it throws an error of this sort. */
export async function orRejected<Result>(
  isRejection: Rejection,
  work: () => Promise<Result>,
): Promise<Result | 'rejected'> {
  try {
    return await work()
  } catch (error) {
    if (isRejection(verdictOf(error))) return 'rejected'
    throw error
  }
}
