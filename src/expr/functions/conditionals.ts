import { call } from '../../ast/nodes.js'
import type { TypeInfo } from '../../types/info.js'
import { type Expr, make } from '../expr.js'
import {
  checkExpression,
  checkFitting,
  inferredOperand,
  isNullable,
  type Operand,
} from '../operand.js'
import { type NullIfAll, Typed } from '../typed.js'

/** Picks one of its arguments, and skips nulls. The result has the type of the first. */
type Choice = <T extends TypeInfo, N extends null, Rest extends Operand<T>[]>(
  first: Typed<T, N>,
  ...rest: Rest
) => Expr<T, N & NullIfAll<Rest>>

function choose<Result>(name: string, first: unknown, rest: unknown[], mayBeNull: boolean): Result {
  const { node, type } = checkExpression(first, name)
  const others = rest.map(other => {
    if (other instanceof Typed) checkFitting(type, other.type, name)
    return inferredOperand(other, type, `an argument of ${name}`)
  })
  return make(call(name, [node, ...others]), type, mayBeNull)
}

function choice(name: string): Choice {
  return (first, ...rest) => choose(name, first, rest, [first, ...rest].every(isNullable))
}

/**
 * `coalesce`: the first argument that is not null.
 * @example fn.coalesce(u.city, 'unknown')
 */
export const coalesce = choice('coalesce')
/** `greatest`: the largest argument that is not null. */
export const greatest = choice('greatest')
/** `least`: the smallest argument that is not null. */
export const least = choice('least')

/**
 * `nullif`: the value, or null if it equals the other.
 * @example fn.nullif(u.city, '')
 */
export function nullif<T extends TypeInfo>(value: Typed<T>, other: Operand<T>): Expr<T, null> {
  return choose('nullif', value, [other], true)
}
