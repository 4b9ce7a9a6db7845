// Which rows a partition takes.
import { BuildError } from '../../common/errors.js'
import { describe, isDate, isRecord } from '../../common/js-values.js'
import { quoteLiteral } from '../../common/quote.js'
import { Fragment } from '../../expr/typed.js'
import { encodeValue } from '../../types/encode.js'
import { timestamptz } from '../../types/pg.js'
import type { BoundBlueprint } from './blueprint.js'
import { nonEmpty, type Scope } from './scope.js'

/** A value of a partition key. Raw SQL serves for `MINVALUE` and `MAXVALUE`. */
export type BoundValue = string | number | bigint | boolean | Date | Fragment

/** The rows that a partition takes. A range has a list at each end if the key has several parts. */
export type PartitionBound =
  | {
      readonly from: BoundValue | readonly BoundValue[]
      readonly to: BoundValue | readonly BoundValue[]
    }
  | { readonly in: readonly (BoundValue | null)[] }
  | { readonly modulus: number; readonly remainder: number }
  | 'default'

function valueSql(scope: Scope, value: unknown): string {
  if (value === null) return 'NULL'
  if (value instanceof Fragment) return scope.sqlOf(value.node)
  if (isDate(value)) return quoteLiteral(`${encodeValue(timestamptz, value, 'a partition')}`)
  if (typeof value === 'string') return quoteLiteral(value)
  if (typeof value === 'bigint' || typeof value === 'boolean' || Number.isFinite(value)) {
    return `${value}`
  }
  throw new BuildError(`A partition's bound cannot be ${describe(value)}. Write it as a string.`)
}

export function boundOf(scope: Scope, bound: PartitionBound): BoundBlueprint {
  if (bound === 'default') return { kind: 'default' }
  const listSql = (values: unknown): string[] =>
    nonEmpty([values].flat(), 'A bound').map(value => valueSql(scope, value))

  const keys = isRecord(bound) ? Object.keys(bound).sort().join() : ''
  if (keys === 'in' && 'in' in bound) return { kind: 'list', values: listSql(bound.in) }
  if (keys === 'from,to' && 'from' in bound) {
    return { kind: 'range', from: listSql(bound.from), to: listSql(bound.to) }
  }
  if (keys === 'modulus,remainder' && 'modulus' in bound) {
    const { modulus, remainder } = bound
    if ([modulus, remainder].every(Number.isSafeInteger))
      return { kind: 'hash', modulus, remainder }
  }
  throw new BuildError(
    "A partition takes { from, to }, { in }, whole numbers as { modulus, remainder }, or 'default'.",
  )
}
