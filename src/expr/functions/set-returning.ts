import { BuildError } from '../../common/errors.js'
import { isDate, isRecord } from '../../common/js-values.js'
import type { ElementOf, OfKind, Pg, Scalar } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import type { AnyType } from '../../types/sql-type.js'
import { argument, argumentNodes } from '../define.js'
import type { Expr } from '../expr.js'
import { FunctionSource } from '../function-source.js'
import { checkExpression, type Operand } from '../operand.js'
import { flatElementOf } from '../operators/array.js'
import { anyJsonb } from '../operators/json.js'
import { plainNumber } from '../operators/number.js'
import { Typed } from '../typed.js'

type Jsonb = OfKind<'jsonb'>
type Interval = Operand<Pg['interval']>
type ItemOf<Shape> = unknown extends Shape ? unknown : Shape extends (infer Item)[] ? Item : never
type ValueOf<Shape> = unknown extends Shape
  ? unknown
  : Shape extends object
    ? Exclude<Shape[keyof Shape], undefined>
    : never

function seriesType(start: unknown): AnyType {
  if (!(start instanceof Typed)) return isDate(start) ? pg.timestamptz : pg.int4
  return start.type.kind === 'int2' ? pg.int4 : plainNumber(start.type)
}

/**
 * `generate_series`, with both ends included. The start decides the type: a number is an `int4`,
 * and a Date is a `timestamptz`.
 * @example sql.select(fn.generateSeries(1, 10)).where(n => n.mod(2).eq(0))
 */
export function generateSeries(
  start: Operand<Pg['int4']>,
  stop: Operand<Pg['int4']>,
  step?: Operand<Pg['int4']>,
): FunctionSource<Expr<Pg['int4']>>
export function generateSeries<Kind extends 'int8' | 'int8AsNumber' | 'numeric'>(
  start: Typed<OfKind<Kind>>,
  stop: Operand<Pg[Kind]>,
  step?: Operand<Pg[Kind]>,
): FunctionSource<Expr<Pg[Kind]>>
export function generateSeries(
  start: Date,
  stop: Operand<Pg['timestamptz']>,
  step: Interval,
): FunctionSource<Expr<Pg['timestamptz']>>
export function generateSeries<T extends OfKind<'timestamptz' | 'timestamp'>>(
  start: Typed<T>,
  stop: Operand<T>,
  step: Interval,
): FunctionSource<Expr<T>>
export function generateSeries(...args: unknown[]): FunctionSource<unknown> {
  const type = seriesType(args[0])
  if (type.family !== 'number' && !type.kind.startsWith('timestamp')) {
    throw new BuildError(`generateSeries does not take ${type.name}. Cast it to a timestamp.`)
  }
  const step = type.family === 'number' ? type.optional() : pg.interval
  const nodes = argumentNodes('generateSeries', [type, type, step], args)
  return new FunctionSource('generate_series', nodes, type)
}

/**
 * `unnest`: a row for each element. Several arrays, by name, are read side by side, and the
 * shorter ones are filled up with nulls.
 * @example sql.select({ u: User }).crossJoinLateral(({ u }) => ({ tag: fn.unnest(u.tags) }))
 */
export function unnest<T extends OfKind<'array'>>(
  array: Typed<T>,
): FunctionSource<Expr<ElementOf<T>, T['innerNull']>>
export function unnest<Arrays extends Record<string, Typed<OfKind<'array'>>>>(
  arrays: Arrays,
): FunctionSource<{ [Key in keyof Arrays]: Expr<ElementOf<Arrays[Key]['~type']>, null> }>
export function unnest(arrays: unknown): FunctionSource<unknown> {
  if (arrays instanceof Typed || !isRecord(arrays)) {
    const { node, type } = checkExpression(arrays, 'unnest')
    return new FunctionSource('unnest', [node], flatElementOf(type, 'unnest'))
  }
  const named = Object.entries(arrays).map(([name, array]) => {
    return { name, array: checkExpression(array, 'unnest') }
  })
  return new FunctionSource(
    'unnest',
    named.map(({ array }) => array.node),
    named.map(({ name, array }) => [name, flatElementOf(array.type, 'unnest').nullable()]),
  )
}

function expand<View>(
  name: string,
  json: unknown,
  value: AnyType,
  hasKey = false,
): FunctionSource<View> {
  const args = [argument(checkExpression(json, name), anyJsonb, name)]
  const pair = [
    ['key', pg.text],
    ['value', value],
  ] as const
  return new FunctionSource(name, args, hasKey ? pair : value)
}

/** `jsonb_array_elements`: a row for each element. */
export function jsonbArrayElements<T extends Jsonb>(
  array: Typed<T>,
): FunctionSource<Expr<Scalar<'jsonb', ItemOf<T['inner']>>>> {
  return expand('jsonb_array_elements', array, anyJsonb)
}

/** `jsonb_array_elements_text`: a row for each element, as text. */
export function jsonbArrayElementsText(
  array: Typed<Jsonb>,
): FunctionSource<Expr<Pg['text'], null>> {
  return expand('jsonb_array_elements_text', array, pg.text.nullable())
}

/** `jsonb_each`: a row for each key and its value. */
export function jsonbEach<T extends Jsonb>(
  object: Typed<T>,
): FunctionSource<{ key: Expr<Pg['text']>; value: Expr<Scalar<'jsonb', ValueOf<T['inner']>>> }> {
  return expand('jsonb_each', object, anyJsonb, true)
}

/** `jsonb_each_text`: a row for each key and its value as text. */
export function jsonbEachText(
  object: Typed<Jsonb>,
): FunctionSource<{ key: Expr<Pg['text']>; value: Expr<Pg['text'], null> }> {
  return expand('jsonb_each_text', object, pg.text.nullable(), true)
}

/** `jsonb_path_query(json, path, variables?)`: a row for each match. */
export function jsonbPathQuery(
  ...args: [json: Typed<Jsonb>, path: Operand<Pg['jsonpath']>, variables?: object]
): FunctionSource<Expr<Scalar<'jsonb', unknown>>> {
  const nodes = argumentNodes('jsonbPathQuery', [anyJsonb, pg.jsonpath, anyJsonb.optional()], args)
  return new FunctionSource('jsonb_path_query', nodes, anyJsonb)
}
