import type { AggregateNode } from '../../ast/expression.js'
import { call, keyword } from '../../ast/nodes.js'
import type {
  ArrayOf,
  ElementOf,
  IntegerKind,
  MultirangeOf,
  OfKind,
  Pg,
  Scalar,
  TypeInfo,
} from '../../types/info.js'
import { multirangeOf } from '../../types/multirange.js'
import { plainNumber } from '../../types/number-width.js'
import * as pg from '../../types/pg.js'
import { type AnyType, arrayOf, checkSortable, type SqlType } from '../../types/sql-type.js'
import { type Aggregate, aggregate, aggregateOf, defineAggregate } from '../aggregate.js'
import { afterComparing } from '../alternatives.js'
import { type Arguments, argumentNodes, type Parameter } from '../define.js'
import { type Expr, make } from '../expr.js'
import type { JsonOf } from '../json-types.js'
import { checkExpression, checkNumber, isNullable } from '../operand.js'
import { anyJsonb } from '../operators/json.js'
import type { PlainNumber } from '../operators/number.js'
import type { NullOf, Typed } from '../typed.js'

import { averageType, type Summable } from './aggregate-types.js'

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

/**
 * `count(*)`, or the number of values that are not null.
 * @example fn.count(u.city).distinct()
 */
export function count(...value: [value?: Typed]): Aggregate<Pg['int8AsNumber'], never> {
  const args = [value.length === 0 ? keyword('*') : checkExpression(value[0], 'count').node]
  const node: AggregateNode = { kind: 'aggregate', name: 'count', args, valueType: value[0]?.type }
  return aggregateOf(node, pg.int8AsNumber, false)
}

/** An aggregate of one expression, which is null in a group only if that can be. */
function ofValues<Result>(name: string, value: Typed, type: AnyType): Result {
  return aggregate({ name, args: [value.node], hasValueInGroup: !value.isNullable }, type)
}

/** An aggregate that collects its arguments, nulls too. */
function collection<Result>(name: string, args: readonly Typed[], type: AnyType): Result {
  const nodes = args.map(arg => checkExpression(arg, name).node)
  return aggregate({ name, args: nodes, valueType: args.at(-1)?.type, hasValueInGroup: true }, type)
}

/** An aggregate of fixed types. In a group, it is null only if its first argument can be. */
type OverValues<Args extends unknown[], T extends TypeInfo> = <Given extends Args>(
  ...args: Given
) => Aggregate<T, null, NullOf<Given[0]>>

function overValues<const Parameters extends readonly Parameter[], T extends TypeInfo>(
  name: string,
  parameters: Parameters,
  result: SqlType<T>,
): OverValues<Arguments<Parameters>, T> {
  return (...given) => {
    const args = argumentNodes(name, parameters, given)
    return aggregate({ name, args, hasValueInGroup: !isNullable(given[0]) }, result)
  }
}

/** `sum`: a number for `int2`, `int4` and floats, and a numeric string for the other numbers. */
export function sum<T extends OfKind<Summable>, N extends null = null>(
  value: Typed<T, N>,
): Aggregate<SumOf[T['kind']], null, N> {
  return ofValues('sum', value, sumTypes[checkSummable(value, 'sum').type.kind] ?? pg.numeric)
}

/** `avg`: a number for floats, and a numeric string for the other numbers. */
export function avg<T extends OfKind<Summable>, N extends null = null>(
  value: Typed<T, N>,
): Aggregate<AverageOf<T['kind']>, null, N> {
  return ofValues('avg', value, averageType(checkSummable(value, 'avg').type, pg.numeric))
}

function extreme<Result>(name: string, value: Typed): Result {
  checkSortable(checkExpression(value, name).type, name)
  return ofValues(name, value, afterComparing(value.type))
}

/** `min`. */
export function min<T extends Ordered, N extends null = null>(
  value: Typed<T, N>,
): Aggregate<T, null, N> {
  return extreme('min', value)
}

/** `max`. */
export function max<T extends Ordered, N extends null = null>(
  value: Typed<T, N>,
): Aggregate<T, null, N> {
  return extreme('max', value)
}

/** `any_value`: one of the values that are not null. It needs PostgreSQL 16. */
export function anyValue<T extends TypeInfo, N extends null>(
  value: Typed<T, N>,
): Aggregate<T, null, N> {
  return ofValues('any_value', checkExpression(value, 'anyValue'), value.type)
}

type Bitwise = <T extends OfKind<IntegerKind>, N extends null>(
  value: Typed<T, N>,
) => Aggregate<PlainNumber<T>, null, N>

function bitwise(name: string): Bitwise {
  return value => ofValues(name, value, plainNumber(checkNumber(value, name).type))
}

/** `bit_and`: the bits that all values have. */
export const bitAnd = bitwise('bit_and')
/** `bit_or`: the bits that any value has. */
export const bitOr = bitwise('bit_or')
/** `bit_xor`: the bits that an odd number of values have. */
export const bitXor = bitwise('bit_xor')

/** `bool_and`: true if all values are. */
export const boolAnd = overValues('bool_and', [pg.bool], pg.bool)
/** `bool_or`: true if any value is. */
export const boolOr = overValues('bool_or', [pg.bool], pg.bool)
/** `string_agg(text, separator)`. */
export const stringAgg = overValues('string_agg', [pg.text, pg.text], pg.text)
/** `stddev`: the sample's standard deviation, as a float8. It is null for a single value. */
export const stddev = defineAggregate('stddev', [pg.float8], pg.float8)
/** `variance`: the sample's variance, as a float8. It is null for a single value. */
export const variance = defineAggregate('variance', [pg.float8], pg.float8)
/** `stddev_pop`: the population's standard deviation, as a float8. */
export const stddevPop = overValues('stddev_pop', [pg.float8], pg.float8)
/** `var_pop`: the population's variance, as a float8. */
export const varPop = overValues('var_pop', [pg.float8], pg.float8)

/** `array_agg`. As in SQL, it is null over no rows. */
export function arrayAgg<T extends TypeInfo, N extends null>(
  value: Typed<T, N>,
): Aggregate<ArrayOf<T, N>, null, never> {
  const { type, isNullable } = checkExpression(value, 'arrayAgg')
  return collection('array_agg', [value], arrayOf(isNullable ? type.nullable() : type))
}

/** `jsonb_agg`: the values as a JSON array. */
export function jsonbAgg<E extends Typed>(
  value: E,
): Aggregate<Scalar<'jsonb', JsonOf<E>[]>, null, never> {
  return collection('jsonb_agg', [value], anyJsonb)
}

/** `json_agg`: as `jsonbAgg`, but of the type json. */
export function jsonAgg<E extends Typed>(
  value: E,
): Aggregate<Scalar<'json', JsonOf<E>[]>, null, never> {
  return collection('json_agg', [value], pg.json())
}

/** `jsonb_object_agg(key, value)`: the pairs as a JSON object. */
export function jsonbObjectAgg<E extends Typed>(
  key: Typed<TypeInfo, never>,
  value: E,
): Aggregate<Scalar<'jsonb', Record<string, JsonOf<E>>>, null, never> {
  return collection('jsonb_object_agg', [key, value], anyJsonb)
}

/** `range_agg`: the union of ranges, as a multirange. */
export function rangeAgg<T extends OfKind<'range' | 'multirange'>, N extends null = null>(
  range: Typed<T, N>,
): Aggregate<MultirangeOf<ElementOf<T>>, null, N> {
  return ofValues('range_agg', range, multirangeOf(checkExpression(range, 'rangeAgg').type))
}

/** `range_intersect_agg`: what all the ranges have. */
export function rangeIntersectAgg<T extends OfKind<'range' | 'multirange'>, N extends null>(
  range: Typed<T, N>,
): Aggregate<T, null, N> {
  return ofValues('range_intersect_agg', checkExpression(range, 'rangeIntersectAgg'), range.type)
}

/** `GROUPING`: a bit for each key that a rollup, a cube or a grouping set has left out. */
export function grouping(
  ...keys: [Typed, ...Typed[]]
): Expr<Pg['int4']> & { readonly '~grouping': true } {
  const args = keys.map(key => checkExpression(key, 'grouping').node)
  return make(call('GROUPING', args), pg.int4, false)
}
