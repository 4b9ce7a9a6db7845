import { call, literal } from '../../ast/nodes.js'
import { oneOf } from '../../common/option-checks.js'
import type { ElementOf, MultirangeOf, OfKind, Pg, RangeOf, TypeInfo } from '../../types/info.js'
import { multirangeOf } from '../../types/multirange.js'
import * as pg from '../../types/pg.js'
import { elementOf, type SqlType } from '../../types/sql-type.js'
import { argument } from '../define.js'
import { type Expr, make } from '../expr.js'
import { castOperand, checkExpression, isNullable, type Operand } from '../operand.js'
import type { BoolExpr } from '../operators/base.js'
import { Typed } from '../typed.js'

const BOUNDS = ['[)', '[]', '(]', '()'] as const

type AnyRange = OfKind<'range' | 'multirange'>

/** Builds a range. A null bound is no bound. */
type RangeConstructor<Bound extends TypeInfo> = (
  lower: Operand<Bound> | null,
  upper: Operand<Bound> | null,
  bounds?: (typeof BOUNDS)[number],
) => Expr<RangeOf<Bound>>

function constructorOf<Bound extends TypeInfo>(
  type: SqlType<RangeOf<Bound>>,
): RangeConstructor<Bound> {
  return (lower, upper, bounds) => {
    const boundType = elementOf(type, type.name).nullable()
    const args = [lower, upper].map(bound => castOperand(bound, boundType, type.name))
    if (bounds !== undefined) args.push(literal(oneOf(bounds, BOUNDS, 'The bounds of a range')))
    return make(call(type.name, args), type, false)
  }
}

/** `int4range(lower, upper, bounds?)`. */
export const int4range = constructorOf(pg.int4range)
/** `int8range(lower, upper, bounds?)`. */
export const int8range = constructorOf(pg.int8range)
/** `numrange(lower, upper, bounds?)`. */
export const numrange = constructorOf(pg.numrange)
/** `daterange(lower, upper, bounds?)`. */
export const daterange = constructorOf(pg.daterange)
/** `tsrange(lower, upper, bounds?)`. */
export const tsrange = constructorOf(pg.tsrange)
/** `tstzrange(lower, upper, bounds?)`. */
export const tstzrange = constructorOf(pg.tstzrange)

/** `upper` or `lower`, which in SQL serve both text and ranges. */
type CaseOrBound = {
  <T extends AnyRange>(range: Typed<T>): Expr<ElementOf<T>, null>
  <N extends null = never>(text: Operand<Pg['text'], N>): Expr<Pg['text'], NoInfer<N>>
}

function caseOrBound(name: string): CaseOrBound {
  return <Result>(value: unknown): Result => {
    if (value instanceof Typed && value.type.family === 'range') {
      return make(call(name, [value.node]), elementOf(value.type, name), true)
    }
    return make(call(name, [argument(value, pg.text, name)]), pg.text, isNullable(value))
  }
}

/** `upper`: text in upper case, or the upper bound of a range. */
export const upper = caseOrBound('upper')
/** `lower`: text in lower case, or the lower bound of a range. */
export const lower = caseOrBound('lower')

/** A question about a range or a multirange. */
type RangeTest = <N extends null>(range: Typed<AnyRange, N>) => BoolExpr<N>

function rangeTest(name: string): RangeTest {
  return range => make(call(name, [checkExpression(range, name).node]), pg.bool, range.isNullable)
}

/** `isempty`. */
export const isEmpty = rangeTest('isempty')
/** `lower_inc`: the lower bound is included. */
export const lowerInc = rangeTest('lower_inc')
/** `upper_inc`: the upper bound is included. */
export const upperInc = rangeTest('upper_inc')
/** `lower_inf`: there is no lower bound. */
export const lowerInf = rangeTest('lower_inf')
/** `upper_inf`: there is no upper bound. */
export const upperInf = rangeTest('upper_inf')

/**
 * A multirange of the given ranges.
 * @example fn.multirange(fn.int4range(1, 3), fn.int4range(u.age, null))
 */
export function multirange<T extends OfKind<'range'>>(
  first: Typed<T, never>,
  ...rest: Typed<NoInfer<T>, never>[]
): Expr<MultirangeOf<ElementOf<T>>> {
  const type = multirangeOf(checkExpression(first, 'multirange').type)
  const args = [first, ...rest].map(range => castOperand(range, first.type, 'multirange'))
  return make(call(type.name, args), type, false)
}

/** `range_merge`: the smallest range that has both, and any gap between them. */
export function rangeMerge<T extends OfKind<'range'>, N extends null, M extends null = never>(
  first: Typed<T, N>,
  second: Operand<NoInfer<T>, M>,
): Expr<T, N | NoInfer<M>> {
  const { node, type } = checkExpression(first, 'rangeMerge')
  const args = [node, castOperand(second, type, 'rangeMerge')]
  return make(call('range_merge', args), type, [first, second].some(isNullable))
}
