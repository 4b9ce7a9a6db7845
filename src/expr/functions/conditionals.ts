import { call } from '../../ast/nodes.js'
import type { TypeInfo } from '../../types/info.js'
import { checkSortable } from '../../types/sql-type.js'
import { alternative, choose } from '../alternatives.js'
import { type Expr, make } from '../expr.js'
import {
  checkExpression,
  checkFitting,
  inferredOperand,
  isNullable,
  leftSide,
  matchedOperand,
  type Operand,
} from '../operand.js'
import { type NullIfAll, Typed } from '../typed.js'

/** Picks one of its arguments, and skips nulls. The result has the type of the first. */
type Choice = <T extends TypeInfo, N extends null, Rest extends Operand<T>[]>(
  first: Typed<T, N>,
  ...rest: Rest
) => Expr<T, N & NullIfAll<Rest>>

function choice(name: string): Choice {
  return (first, ...rest) => {
    const { node, type } = checkExpression(first, name)
    if (name !== 'coalesce') checkSortable(type, name)
    const others = rest.map(other => {
      if (other instanceof Typed) checkFitting(type, other.type, name)
      return alternative(other, inferredOperand(other, type, `an argument of ${name}`), type)
    })
    const chosen = choose(type, [{ node, type }, ...others], name)
    return make(call(name, chosen.nodes), chosen.type, [first, ...rest].every(isNullable))
  }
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
  const { node, type } = leftSide(checkExpression(value, 'nullif'), other)
  if (other instanceof Typed) checkFitting(type, other.type, 'nullif')
  const compared = matchedOperand(other, type, 'an argument of nullif')
  return make(call('nullif', [node, compared]), type, true)
}
