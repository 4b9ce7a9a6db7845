import { buildJson } from '../../ast/json.js'
import { call, literal, TRUE } from '../../ast/nodes.js'
import { BuildError } from '../../common/errors.js'
import { describe, isRecord } from '../../common/js-values.js'
import { checkOptions } from '../../common/option-checks.js'
import type { OfKind, Scalar, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { argument, defineFunction } from '../define.js'
import { type Expr, make } from '../expr.js'
import type { JsonOf, Path } from '../json-types.js'
import { checkExpression, isNullable } from '../operand.js'
import { anyJsonb as jsonb, pathNode } from '../operators/json.js'
import { Typed } from '../typed.js'

type Built<Fields> = Expr<
  Scalar<'jsonb', { -readonly [Key in keyof Fields]: JsonOf<Fields[Key]> } & {}>
>

/**
 * `jsonb_build_object`. Values become what PostgreSQL makes of them: a time is a string, and
 * every number is a JSON number. To get decoded values, use `nested`.
 * @example fn.jsonbBuildObject({ name: u.username, age: u.age })
 */
export function jsonbBuildObject<Fields extends Record<string, Typed>>(
  fields: Fields,
): Built<Fields> {
  if (!isRecord(fields) || fields instanceof Typed) {
    throw new BuildError(`jsonbBuildObject takes keys with expressions, not ${describe(fields)}.`)
  }
  const args = Object.entries(fields).flatMap(([key, field]) => {
    return [literal(key), checkExpression(field, 'jsonbBuildObject').node]
  })
  return make(buildJson('object', args, true), jsonb, false)
}

/**
 * `jsonb_build_array`.
 * @example fn.jsonbBuildArray(u.id, u.username)
 */
export function jsonbBuildArray<Items extends Typed[]>(...items: Items): Built<Items> {
  const args = items.map(item => checkExpression(item, 'jsonbBuildArray').node)
  return make(buildJson('array', args, true), jsonb, false)
}

/** `to_jsonb`. */
export function toJsonb<T extends TypeInfo, N extends null>(
  value: Typed<T, N>,
): Expr<Scalar<'jsonb', JsonOf<Typed<T, never>>>, N> {
  const { node, isNullable } = checkExpression(value, 'toJsonb')
  return make(call('to_jsonb', [node]), jsonb, isNullable)
}

const pathParameters = [jsonb, pg.jsonpath, jsonb.optional()] as const

/** `jsonb_path_query_first(json, path, variables?)`: the first match, or null. */
export const jsonbPathQueryFirst = defineFunction(
  'jsonb_path_query_first',
  pathParameters,
  jsonb.nullable(),
)
/** `jsonb_path_query_array(json, path, variables?)`: all the matches. */
export const jsonbPathQueryArray = defineFunction(
  'jsonb_path_query_array',
  pathParameters,
  pg.jsonb<unknown[]>(),
)
/** `jsonb_path_exists(json, path, variables?)`. */
export const jsonbPathExists = defineFunction('jsonb_path_exists', pathParameters, pg.bool)
/** `jsonb_array_length`. */
export const jsonbArrayLength = defineFunction('jsonb_array_length', [jsonb], pg.int4)
/** `jsonb_typeof`: 'object', 'array', 'string', 'number', 'boolean' or 'null'. */
export const jsonbTypeof = defineFunction('jsonb_typeof', [jsonb], pg.text)
/** `jsonb_path_match(json, path, variables?)`: the result of a predicate. */
export const jsonbPathMatch = defineFunction(
  'jsonb_path_match',
  [...pathParameters],
  pg.bool.nullable(),
)
/** `jsonb_pretty`: as indented text. */
export const jsonbPretty = defineFunction('jsonb_pretty', [jsonb], pg.text)
/** `jsonb_strip_nulls`: without the keys whose value is null, at any depth. Its shape is unknown. */
export const jsonbStripNulls = defineFunction('jsonb_strip_nulls', [jsonb], jsonb)

const texts = pg.array(pg.text)

/** `jsonb_object(keys, values)`: an object of text, from two arrays. */
export const jsonbObject = defineFunction(
  'jsonb_object',
  [texts, pg.array(pg.text.nullable())],
  pg.jsonb<Record<string, string | null>>(),
)

/**
 * `jsonb_insert`: adds a value before the element at a path, or after it, or under a new key.
 * @example fn.jsonbInsert(u.data, ['residents', 0], { name: 'Bo' }, { after: true })
 */
export function jsonbInsert<N extends null, M extends null = never>(
  json: Typed<OfKind<'jsonb'>, N>,
  path: Path,
  value: Typed<OfKind<'jsonb'>, M> | NonNullable<unknown> | null,
  options: { after?: boolean } = {},
): Expr<Scalar<'jsonb', unknown>, N | NoInfer<M>> {
  checkOptions(options, ['after'], 'jsonbInsert')
  const args = [
    argument(json, jsonb, 'jsonbInsert'),
    pathNode(path),
    argument(value, jsonb, 'jsonbInsert'),
  ]
  if (options.after) args.push(TRUE)
  return make(call('jsonb_insert', args), jsonb, [json, value].some(isNullable))
}

/** `to_json`: as `toJsonb`, but of the type json. */
export function toJson<T extends TypeInfo, N extends null>(
  value: Typed<T, N>,
): Expr<Scalar<'json', JsonOf<Typed<T, never>>>, N> {
  const { node, isNullable } = checkExpression(value, 'toJson')
  return make(call('to_json', [node]), pg.json(), isNullable)
}
