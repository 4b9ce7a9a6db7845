import type { AggregateNode } from '../../ast/expression.js'
import { call, keyword } from '../../ast/nodes.js'
import { oneOf } from '../../common/option-checks.js'
import type {
  ArrayOf,
  ElementOf,
  MultirangeOf,
  NumberKind,
  OfKind,
  Pg,
  Scalar,
  TypeInfo,
} from '../../types/info.js'
import { multirangeOf } from '../../types/multirange.js'
import * as pg from '../../types/pg.js'
import { type AnyType, arrayOf, checkSortable } from '../../types/sql-type.js'
import { type Aggregate, aggregate, aggregateOf, defineAggregate } from '../aggregate.js'
import { argument } from '../define.js'
import { type Expr, make } from '../expr.js'
import type { JsonOf } from '../json-types.js'
import { checkExpression, checkNumber, type Operand } from '../operand.js'
import { anyJsonb } from '../operators/json.js'
import { orderNode } from '../ordering.js'
import type { Typed } from '../typed.js'

type Summable = NumberKind | 'interval'

type SumOf = {
  int2: Pg['int8AsNumber']
  int4: Pg['int8AsNumber']
  int8: Pg['numeric']
  int8AsNumber: Pg['numeric']
  numeric: Pg['numeric']
  float4: Pg['float4']
  float8: Pg['float8']
  interval: Pg['interval']
}

type AverageOf<Kind> = Pg[Kind extends 'float4' | 'float8'
  ? 'float8'
  : Kind extends 'interval'
    ? 'interval'
    : 'numeric']

type Ordered = OfKind<
  | Summable
  | 'text'
  | 'timestamptz'
  | 'timestamp'
  | 'date'
  | 'time'
  | 'inet'
  | 'array'
  | `enum ${string}`
  | `custom ${string}`
>

const sumTypes: Partial<Record<string, AnyType>> = {
  int2: pg.int8AsNumber,
  int4: pg.int8AsNumber,
  float4: pg.float4,
  float8: pg.float8,
  interval: pg.interval,
}

function checkSummable(value: unknown, name: string): Typed {
  const expression = checkExpression(value, name)
  return expression.type.kind === 'interval' ? expression : checkNumber(value, name)
}

function averageType({ kind }: AnyType, exact: AnyType): AnyType {
  if (kind === 'interval') return pg.interval
  return kind.startsWith('float') ? pg.float8 : exact
}

/**
 * `count(*)`, or the number of values that are not null.
 * @example fn.count(u.city).distinct()
 */
export function count(...value: [value?: Typed]): Aggregate<Pg['int8AsNumber'], never> {
  const args = [value.length === 0 ? keyword('*') : checkExpression(value[0], 'count').node]
  const node: AggregateNode = { kind: 'aggregate', name: 'count', args, valueType: value[0]?.type }
  return aggregateOf(node, pg.int8AsNumber, false)
}

/** `sum`: a number for `int2`, `int4` and floats, and a numeric string for the other numbers. */
export function sum<T extends OfKind<Summable>>(
  value: Typed<T>,
): Aggregate<SumOf[T['kind']], null> {
  const { node, type } = checkSummable(value, 'sum')
  return aggregate('sum', [node], sumTypes[type.kind] ?? pg.numeric)
}

/** `avg`: a number for floats, and a numeric string for the other numbers. */
export function avg<T extends OfKind<Summable>>(
  value: Typed<T>,
): Aggregate<AverageOf<T['kind']>, null> {
  const { node, type } = checkSummable(value, 'avg')
  return aggregate('avg', [node], averageType(type, pg.numeric))
}

function extreme<Result>(name: string, value: unknown): Result {
  const { node, type } = checkExpression(value, name)
  checkSortable(type, name)
  return aggregate(name, [node], type)
}

/** `min`. */
export function min<T extends Ordered>(value: Typed<T>): Aggregate<T, null> {
  return extreme('min', value)
}

/** `max`. */
export function max<T extends Ordered>(value: Typed<T>): Aggregate<T, null> {
  return extreme('max', value)
}

/** `bool_and`: true if all values are. */
export const boolAnd = defineAggregate('bool_and', [pg.bool], pg.bool)
/** `bool_or`: true if any value is. */
export const boolOr = defineAggregate('bool_or', [pg.bool], pg.bool)
/** `string_agg(text, separator)`. */
export const stringAgg = defineAggregate('string_agg', [pg.text, pg.text], pg.text)
/** `stddev`: the sample's standard deviation, as a float8. */
export const stddev = defineAggregate('stddev', [pg.float8], pg.float8)
/** `variance`: the sample's variance, as a float8. */
export const variance = defineAggregate('variance', [pg.float8], pg.float8)

/** `array_agg`. As in SQL, it is null over no rows. */
export function arrayAgg<T extends TypeInfo, N extends null>(
  value: Typed<T, N>,
): Aggregate<ArrayOf<T, N>, null> {
  const { node, type, isNullable } = checkExpression(value, 'arrayAgg')
  return aggregate('array_agg', [node], arrayOf(isNullable ? type.nullable() : type), type)
}

/** `jsonb_agg`: the values as a JSON array. */
export function jsonbAgg<E extends Typed>(value: E): Aggregate<Scalar<'jsonb', JsonOf<E>[]>, null> {
  return aggregate('jsonb_agg', [checkExpression(value, 'jsonbAgg').node], anyJsonb, value.type)
}

/** `jsonb_object_agg(key, value)`: the pairs as a JSON object. */
export function jsonbObjectAgg<E extends Typed>(
  key: Typed<TypeInfo, never>,
  value: E,
): Aggregate<Scalar<'jsonb', Record<string, JsonOf<E>>>, null> {
  const args = [key, value].map(arg => checkExpression(arg, 'jsonbObjectAgg').node)
  return aggregate('jsonb_object_agg', args, anyJsonb, value.type)
}

/** `range_agg`: the union of ranges, as a multirange. */
export function rangeAgg<T extends OfKind<'range' | 'multirange'>>(
  range: Typed<T>,
): Aggregate<MultirangeOf<ElementOf<T>>, null> {
  const { node, type } = checkExpression(range, 'rangeAgg')
  return aggregate('range_agg', [node], multirangeOf(type))
}

/** `GROUPING`: a bit for each key that a rollup, a cube or a grouping set has left out. */
export function grouping(
  ...keys: [Typed, ...Typed[]]
): Expr<Pg['int4']> & { readonly '~grouping': true } {
  const args = keys.map(key => checkExpression(key, 'grouping').node)
  return make(call('GROUPING', args), pg.int4, false)
}

/** An aggregate over sorted values that gives one of them. */
type PickWithinGroup = {
  /**
   * `WITHIN GROUP (ORDER BY value)`.
   * @example fn.percentileDisc(0.9).withinGroup(u.age)
   */
  withinGroup<T extends TypeInfo>(value: Typed<T>, direction?: 'asc' | 'desc'): Aggregate<T, null>
}

/** An aggregate over sorted values that interpolates between them. */
type InterpolateWithinGroup = {
  /**
   * `WITHIN GROUP (ORDER BY value)`.
   * @example fn.percentileCont(0.5).withinGroup(u.age)
   */
  withinGroup<T extends OfKind<Summable>>(
    value: Typed<T>,
    direction?: 'asc' | 'desc',
  ): Aggregate<Pg[T['kind'] extends 'interval' ? 'interval' : 'float8'], null>
}

function orderedSet(
  name: string,
  fractions: unknown[],
  resultType: (type: AnyType) => AnyType,
): PickWithinGroup & InterpolateWithinGroup {
  const args = fractions.map(fraction => argument(fraction, pg.float8, name))
  return {
    withinGroup<Result>(value: unknown, direction = 'asc'): Result {
      const key = checkExpression(value, 'withinGroup')
      const isDescending = oneOf(direction, ['asc', 'desc'], 'The direction') === 'desc'
      const withinGroup = orderNode(key, isDescending ? 'DESC' : undefined)
      const node: AggregateNode = { kind: 'aggregate', name, args, withinGroup }
      return aggregateOf(node, resultType(key.type), true)
    },
  }
}

/** `percentile_cont`: 0.5 gives the median. */
export function percentileCont(fraction: Operand<Pg['float8']>): InterpolateWithinGroup {
  return orderedSet('percentile_cont', [fraction], type => averageType(type, pg.float8))
}

/** `percentile_disc`: the first value at or past the fraction. */
export function percentileDisc(fraction: Operand<Pg['float8']>): PickWithinGroup {
  return orderedSet('percentile_disc', [fraction], type => type)
}

/** `mode`: the most frequent value. */
export function mode(): PickWithinGroup {
  return orderedSet('mode', [], type => type)
}
