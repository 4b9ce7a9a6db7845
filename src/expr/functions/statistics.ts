import { oneOf } from '../../common/option-checks.js'
import type { OfKind, Pg, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import type { AnyType } from '../../types/sql-type.js'
import { type Aggregate, aggregate, aggregateOf, defineAggregate } from '../aggregate.js'
import { argument, argumentNodes } from '../define.js'
import { checkExpression, isNullable, type Operand } from '../operand.js'
import { orderNode } from '../ordering.js'
import type { Typed } from '../typed.js'

import { averageType, type Summable } from './aggregate-types.js'

/** An aggregate over sorted values that gives one of them. */
type PickWithinGroup<F extends null> = {
  /**
   * `WITHIN GROUP (ORDER BY value)`.
   * @example fn.percentileDisc(0.9).withinGroup(u.age)
   */
  withinGroup<T extends TypeInfo, N extends null = null>(
    value: Typed<T, N>,
    direction?: 'asc' | 'desc',
  ): Aggregate<T, null, N | F>
}

/** An aggregate over sorted values that interpolates between them. */
type InterpolateWithinGroup<F extends null> = {
  /**
   * `WITHIN GROUP (ORDER BY value)`.
   * @example fn.percentileCont(0.5).withinGroup(u.age)
   */
  withinGroup<T extends OfKind<Summable>, N extends null = null>(
    value: Typed<T, N>,
    direction?: 'asc' | 'desc',
  ): Aggregate<Pg[T['kind'] extends 'interval' ? 'interval' : 'float8'], null, N | F>
}

function orderedSet<F extends null>(
  name: string,
  fractions: unknown[],
  resultType: (type: AnyType) => AnyType,
): PickWithinGroup<F> & InterpolateWithinGroup<F> {
  const args = fractions.map(fraction => argument(fraction, pg.float8, name))
  return {
    withinGroup<Result>(value: unknown, direction = 'asc'): Result {
      const key = checkExpression(value, 'withinGroup')
      const isDescending = oneOf(direction, ['asc', 'desc'], 'The direction') === 'desc'
      const withinGroup = orderNode(key, isDescending ? 'DESC' : undefined)
      const hasValueInGroup = ![key, ...fractions].some(isNullable)
      return aggregate({ name, args, withinGroup, hasValueInGroup }, resultType(key.type))
    },
  }
}

/** `percentile_cont`: 0.5 gives the median. */
export function percentileCont<F extends null = never>(
  fraction: Operand<Pg['float8'], F>,
): InterpolateWithinGroup<F> {
  return orderedSet('percentile_cont', [fraction], type => averageType(type, pg.float8))
}

/** `percentile_disc`: the first value at or past the fraction. */
export function percentileDisc<F extends null = never>(
  fraction: Operand<Pg['float8'], F>,
): PickWithinGroup<F> {
  return orderedSet('percentile_disc', [fraction], type => type)
}

/** `mode`: the most frequent value. */
export function mode(): PickWithinGroup<never> {
  return orderedSet('mode', [], type => type)
}

const pair = [pg.float8, pg.float8] as const

/** `corr(y, x)`: the correlation coefficient. */
export const corr = defineAggregate('corr', pair, pg.float8)
/** `covar_pop(y, x)`: the population's covariance. */
export const covarPop = defineAggregate('covar_pop', pair, pg.float8)
/** `covar_samp(y, x)`: the sample's covariance. */
export const covarSamp = defineAggregate('covar_samp', pair, pg.float8)
/** `regr_slope(y, x)`: the slope of the line of least squares. */
export const regrSlope = defineAggregate('regr_slope', pair, pg.float8)
/** `regr_intercept(y, x)`: where that line meets the y axis. */
export const regrIntercept = defineAggregate('regr_intercept', pair, pg.float8)
/** `regr_r2(y, x)`: the square of the correlation coefficient. */
export const regrR2 = defineAggregate('regr_r2', pair, pg.float8)
/** `regr_avgx(y, x)`: the average of x. */
export const regrAvgx = defineAggregate('regr_avgx', pair, pg.float8)
/** `regr_avgy(y, x)`: the average of y. */
export const regrAvgy = defineAggregate('regr_avgy', pair, pg.float8)
/** `regr_sxx(y, x)`: the sum of squares of x. */
export const regrSxx = defineAggregate('regr_sxx', pair, pg.float8)
/** `regr_syy(y, x)`: the sum of squares of y. */
export const regrSyy = defineAggregate('regr_syy', pair, pg.float8)
/** `regr_sxy(y, x)`: the sum of products. */
export const regrSxy = defineAggregate('regr_sxy', pair, pg.float8)

/** `regr_count(y, x)`: the number of rows in which neither is null. */
export function regrCount(
  y: Operand<Pg['float8']>,
  x: Operand<Pg['float8']>,
): Aggregate<Pg['int8AsNumber'], never> {
  const args = argumentNodes('regr_count', pair, [y, x])
  return aggregateOf({ kind: 'aggregate', name: 'regr_count', args }, pg.int8AsNumber, false)
}
