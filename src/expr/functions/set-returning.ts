import type { CallNode } from '../../ast/expression.js'
import { cast } from '../../ast/nodes.js'
import { BuildError } from '../../common/errors.js'
import { isDate, isRecord } from '../../common/js-values.js'
import { mayBeDerived } from '../../types/custom.js'
import type { ElementOf, OfKind, Pg, Scalar } from '../../types/info.js'
import { plainNumber } from '../../types/number-width.js'
import * as pg from '../../types/pg.js'
import type { AnyType } from '../../types/sql-type.js'
import { argument, argumentNodes } from '../define.js'
import type { Expr } from '../expr.js'
import {
  columnsOf,
  defineTableFunction,
  FunctionSource,
  type RowsOf,
  type SetCall,
  setCall,
  type ValueSet,
  valueSet,
} from '../function-source.js'
import { checkExpression, type Operand } from '../operand.js'
import { flatElementOf } from '../operators/array.js'
import { anyJsonb } from '../operators/json.js'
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
): ValueSet<Expr<Pg['int4']>>
export function generateSeries<Kind extends 'int8' | 'int8AsNumber' | 'numeric'>(
  start: Typed<OfKind<Kind>>,
  stop: Operand<Pg[Kind]>,
  step?: Operand<Pg[Kind]>,
): ValueSet<Expr<Pg[Kind]>>
export function generateSeries(
  start: Date,
  stop: Operand<Pg['timestamptz']>,
  step: Interval,
): ValueSet<Expr<Pg['timestamptz']>>
export function generateSeries<T extends OfKind<'timestamptz' | 'timestamp'>>(
  start: Typed<T>,
  stop: Operand<T>,
  step: Interval,
): ValueSet<Expr<T>>
export function generateSeries(...args: unknown[]): unknown {
  const type = seriesType(args[0])
  if (type.family !== 'number' && !type.kind.startsWith('timestamp')) {
    throw new BuildError(`generateSeries does not take ${type.name}. Cast it to a timestamp.`)
  }
  const step = type.family === 'number' ? type.optional() : pg.interval
  const nodes = argumentNodes('generateSeries', [type, type, step], args)
  return valueSet(setCall('generate_series', nodes), type)
}

/**
 * `unnest`: a row for each element. Several arrays, by name, are read side by side, and the
 * shorter ones are filled up with nulls.
 * @example sql.select({ u: User }).crossJoinLateral(({ u }) => ({ tag: fn.unnest(u.tags) }))
 */
export function unnest<T extends OfKind<'array'>>(
  array: Typed<T>,
): ValueSet<Expr<ElementOf<T>, T['innerNull']>>
export function unnest<Arrays extends Record<string, Typed<OfKind<'array'>>>>(
  arrays: Arrays,
): FunctionSource<{ [Key in keyof Arrays]: Expr<ElementOf<Arrays[Key]['~type']>, null> }>
export function unnest(arrays: unknown): unknown {
  if (arrays instanceof Typed || !isRecord(arrays)) {
    const array = checkExpression(arrays, 'unnest')
    const element = flatElementOf(array.type, 'unnest')
    return valueSet(setCall('unnest', [array.node]), element, withCompositesAsText([array]))
  }
  const all = Object.values(arrays).map(array => checkExpression(array, 'unnest'))
  const names = Object.keys(arrays)
  return new FunctionSource({
    call: setCall(
      'unnest',
      all.map(array => array.node),
    ),
    columns: all.map(({ type }, at) => [`${names[at]}`, flatElementOf(type, 'unnest').nullable()]),
    asText: withCompositesAsText(all),
  })
}

/** In FROM, `unnest` would spread a composite over several columns. */
function withCompositesAsText(arrays: readonly Typed[]): SetCall['asText'] {
  const indexes = arrays.flatMap(({ type }, index) => (mayBeDerived(type) ? index : []))
  const args = arrays.map(({ node, type }) =>
    mayBeDerived(type) ? cast(node, pg.array(pg.text)) : node,
  )
  return indexes.length > 0 ? { call: setCall('unnest', args), indexes } : undefined
}

function expansion(name: string, json: unknown): CallNode {
  return setCall(name, [argument(checkExpression(json, name), anyJsonb, name)])
}

function pairs<View>(name: string, json: unknown, value: AnyType): FunctionSource<View> {
  const columns = Object.entries({ key: pg.text, value })
  return new FunctionSource({ call: expansion(name, json), columns })
}

/** `jsonb_array_elements`: a row for each element. */
export function jsonbArrayElements<T extends Jsonb>(
  array: Typed<T>,
): ValueSet<Expr<Scalar<'jsonb', ItemOf<T['inner']>>>> {
  return valueSet(expansion('jsonb_array_elements', array), anyJsonb)
}

/** `jsonb_array_elements_text`: a row for each element, as text. */
export function jsonbArrayElementsText(array: Typed<Jsonb>): ValueSet<Expr<Pg['text'], null>> {
  return valueSet(expansion('jsonb_array_elements_text', array), pg.text.nullable())
}

/** `jsonb_each`: a row for each key and its value. */
export function jsonbEach<T extends Jsonb>(
  object: Typed<T>,
): FunctionSource<{ key: Expr<Pg['text']>; value: Expr<Scalar<'jsonb', ValueOf<T['inner']>>> }> {
  return pairs('jsonb_each', object, anyJsonb)
}

/** `jsonb_each_text`: a row for each key and its value as text. */
export function jsonbEachText(
  object: Typed<Jsonb>,
): FunctionSource<{ key: Expr<Pg['text']>; value: Expr<Pg['text'], null> }> {
  return pairs('jsonb_each_text', object, pg.text.nullable())
}

/** `jsonb_path_query(json, path, variables?)`: a row for each match. */
export function jsonbPathQuery(
  ...args: [json: Typed<Jsonb>, path: Operand<Pg['jsonpath']>, variables?: object]
): ValueSet<Expr<Scalar<'jsonb', unknown>>> {
  const nodes = argumentNodes('jsonbPathQuery', [anyJsonb, pg.jsonpath, anyJsonb.optional()], args)
  return valueSet(setCall('jsonb_path_query', nodes), anyJsonb)
}

/** `jsonb_object_keys`: a row for each key of an object. */
export const jsonbObjectKeys = defineTableFunction('jsonb_object_keys', [anyJsonb], pg.text)

/**
 * `jsonb_to_recordset`: a row for each object in an array, with its keys as columns.
 * @example sql.select(fn.jsonbToRecordset([{ id: 1 }, { id: 2 }], { id: pg.int4 }))
 */
export function jsonbToRecordset<Columns extends Readonly<Record<string, AnyType>>>(
  array: Typed<Jsonb> | readonly object[],
  columns: Columns,
): RowsOf<Columns> {
  return records('jsonb_to_recordset', array, columns)
}

/** `jsonb_to_record`: one row, with the keys of an object as columns. */
export function jsonbToRecord<Columns extends Readonly<Record<string, AnyType>>>(
  object: Typed<Jsonb> | Readonly<Record<string, unknown>>,
  columns: Columns,
): RowsOf<Columns> {
  return records('jsonb_to_record', object, columns)
}

function records<View>(name: string, json: unknown, types: unknown): FunctionSource<View> {
  const call = setCall(name, [argument(json, anyJsonb, name)])
  return new FunctionSource({ call, columns: columnsOf(types, name), isRecord: true })
}

/** `generate_subscripts`: a row for each position in an array's dimension, by default the first. */
export function generateSubscripts(
  array: Typed<OfKind<'array'>>,
  dimension: Operand<Pg['int4']> = 1,
): ValueSet<Expr<Pg['int4']>> {
  const name = 'generate_subscripts'
  const args = [checkExpression(array, name).node, argument(dimension, pg.int4, name)]
  return valueSet(setCall(name, args), pg.int4)
}

const patternParameters = [pg.text, pg.text, pg.text.optional()] as const

/** `regexp_matches(text, pattern, flags?)`: a row for each match, with its groups. */
export const regexpMatches = defineTableFunction(
  'regexp_matches',
  patternParameters,
  pg.array(pg.text.nullable()),
)
/** `regexp_split_to_table(text, pattern, flags?)`: a row for each part. */
export const regexpSplitToTable = defineTableFunction(
  'regexp_split_to_table',
  patternParameters,
  pg.text,
)
/** `string_to_table(text, separator)`: a row for each part. */
export const stringToTable = defineTableFunction('string_to_table', [pg.text, pg.text], pg.text)
