// How oracles compare results.
import { sourceOf } from '../grammar/values.js'

/** A broken rule. The message is the rule, so that it is the same for every case that breaks it. */
export class Violation extends Error {
  override name = 'Violation'

  constructor(
    rule: string,
    readonly evidence: Record<string, unknown>,
  ) {
    super(rule)
  }
}

/** Of values that are equal in SQL, such as 2.5 and 2.50, the plan decides which stands for a group. */
export class Unsettled extends Error {}

export function demand(isKept: boolean, rule: string, evidence: Record<string, unknown>): void {
  if (!isKept) throw new Violation(rule, evidence)
}

type Simplify = (value: unknown) => unknown

/** A sum of floats depends, in its last digits, on the order in which the plan adds them. */
export const exactly: Simplify = value => {
  const isResidue = typeof value === 'number' && Math.abs(value) < 1e-12 && Math.abs(value) > 1e-40
  if (isResidue) return 0
  return typeof value === 'number' && !Number.isInteger(value)
    ? Number(value.toPrecision(6))
    : value
}

/** What a value stands for, whichever of the types of its kind has carried it. */
export const byMeaning: Simplify = value => {
  if (value instanceof Date) return value.toISOString()
  if (typeof value === 'string' && /^\d{4}-\d\d-\d\dT[\d:.]+Z?$/.test(value)) {
    return new Date(value.replace(/Z?$/, 'Z')).toISOString()
  }
  const isNumeric =
    typeof value === 'string'
      ? /^-?\d+(\.\d+)?$/.test(value)
      : /^(bigint|number)$/.test(typeof value)
  if (isNumeric) return Number(Number(value).toPrecision(6))
  return typeof value === 'string' ? value.trimEnd().replace(/\/(32|128)$/, '') : value
}

const asTied: Simplify = value => {
  if (typeof value !== 'string') return value
  return value
    .toLowerCase()
    .replace(/\/(32|128)\b/g, '')
    .replace('pt24h', 'p1d')
    .replace(/(\.\d*[1-9])0+\b|\.0+\b/g, '$1')
}

function simplified(value: unknown, simplify: Simplify): unknown {
  if (Array.isArray(value)) return value.map(item => simplified(item, simplify))
  if (value?.constructor !== Object) return simplify(value)
  const fields = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))
  return Object.fromEntries(fields.map(([key, field]) => [key, simplified(field, simplify)]))
}

/** A text that is equal for equal values. */
export function fingerprint(value: unknown, simplify = exactly): string {
  return sourceOf(simplified(value, simplify))
}

/** Rows in an order that depends only on what they hold. Those that are equal in SQL stay together. */
export function sorted<Row>(rows: readonly Row[], simplify = exactly): Row[] {
  const tied: Simplify = value => asTied(simplify(value))
  const keyed = rows.map(row => ({ row, key: fingerprint(row, tied) + fingerprint(row, simplify) }))
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ row }) => row)
}

export function settled<Row>(rows: readonly Row[], isOrdered: boolean): readonly Row[] {
  return isOrdered ? rows : sorted(rows)
}

/** Demands that the values are all equal. Their keys name them in the report. */
export function demandEqual(
  rule: string,
  values: Record<string, unknown>,
  simplify = exactly,
): void {
  function areEqual(by: Simplify): boolean {
    return new Set(Object.values(values).map(value => fingerprint(value, by))).size === 1
  }
  if (areEqual(simplify)) return
  throw areEqual(value => asTied(simplify(value)))
    ? new Unsettled(rule)
    : new Violation(rule, values)
}
