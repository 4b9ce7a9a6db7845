import { call } from '../../ast/nodes.js'
import type { Common, Pg, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { checkSortable } from '../../types/sql-type.js'
import { afterComparing, alternative, choose } from '../alternatives.js'
import { type Expr, make } from '../expr.js'
import {
  asNumber,
  castOperand,
  checkExpression,
  commonType,
  fittingOperand,
  isNullable,
  type KindsOf,
  leftSide,
  type Mixable,
  matchedOperand,
  type Operand,
} from '../operand.js'
import type { NullIfAll, Typed } from '../typed.js'

/** Picks one of its arguments, and skips nulls. It has the type of the first, or of the widest number. */
type Choice = <T extends TypeInfo, N extends null, const Rest extends readonly Mixable<T>[]>(
  first: Typed<T, N>,
  ...rest: Rest
) => Expr<Common<T, KindsOf<T, Rest[number]>>, N & NullIfAll<Rest>>

function choice(name: string): Choice {
  return (first, ...rest) => {
    const head = checkExpression(first, name)
    const type = rest.reduce(commonType, head.type)
    if (name !== 'coalesce') checkSortable(type, name)
    // Where one is wider than the first, a parameter's cast may be all that tells the server so.
    const toNode = type === head.type ? fittingOperand : castOperand
    const others = rest.map(other => {
      return alternative(other, toNode(asNumber(other, type), type, `an argument of ${name}`), type)
    })
    const chosen = choose(type, [head, ...others], name)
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
  fittingOperand(other, type, 'nullif')
  const compared = matchedOperand(other, type, 'an argument of nullif')
  return make(call('nullif', [node, compared]), afterComparing(type), true)
}

type NullCount = (...values: [Typed, ...Typed[]]) => Expr<Pg['int4']>

function nullCount(name: string): NullCount {
  return (...values) => {
    const args = values.map(value => checkExpression(value, name).node)
    return make(call(name, args), pg.int4, false)
  }
}

/** `num_nulls`: how many of the arguments are null. */
export const numNulls = nullCount('num_nulls')
/** `num_nonnulls`: how many of the arguments are not null. */
export const numNonnulls = nullCount('num_nonnulls')
