import type { Node } from '../../ast/expression.js'
import { binary, call, keyword, subquery } from '../../ast/nodes.js'
import { BuildError } from '../../common/errors.js'
import type { ArrayOf, ElementOf, OfKind, Pg, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { type AnyType, arrayOf, checkSortable } from '../../types/sql-type.js'
import { alternative, choose } from '../alternatives.js'
import { argument, argumentNodes, type Parameter } from '../define.js'
import { type Expr, make } from '../expr.js'
import { checkExpression, exactOperand, isNullable, type Operand } from '../operand.js'
import { flatElementOf, grown, soughtElement } from '../operators/array.js'
import { checkSubquery, type Subquery } from '../source.js'
import type { NullOf, Typed, TypedNode } from '../typed.js'

/**
 * `ARRAY[...]`, of the type of the first item.
 * @example fn.array(u.username, u.email, 'guest')
 */
export function array<T extends TypeInfo, N extends null, const Rest extends readonly Operand<T>[]>(
  first: Typed<T, N>,
  ...rest: Rest
): Expr<ArrayOf<T, N | NullOf<Rest[number]>>> {
  const { node, type } = checkExpression(first, 'array')
  const others = rest.map(item =>
    alternative(item, exactOperand(item, type, 'an item of array'), type),
  )
  const items = choose(type, [{ node, type }, ...others], 'array')
  const element = [first, ...rest].some(isNullable) ? items.type.nullable() : items.type
  return make({ kind: 'array', items: items.nodes }, arrayOf(element), false)
}

/** `cardinality`: the number of elements, which is 0 for an empty array. */
export function cardinality<N extends null>(array: Typed<OfKind<'array'>, N>): Expr<Pg['int4'], N> {
  const { node, isNullable } = checkExpression(array, 'cardinality')
  return make(call('cardinality', [node]), pg.int4, isNullable)
}

/** `array_position`: where an element first is, counting from 1, or null. */
export function arrayPosition<T extends OfKind<'array'>>(
  array: Typed<T>,
  element: Operand<ElementOf<T>> | T['innerNull'],
): Expr<Pg['int4'], null> {
  const args = [checkExpression(array, 'arrayPosition').node, soughtElement(array, element)]
  return make(call('array_position', args), pg.int4, true)
}

/** `array_to_string(array, separator)`, which skips nulls. */
export function arrayToString<N extends null, M extends null = never>(
  array: Typed<OfKind<'array'>, N>,
  separator: Operand<Pg['text'], M>,
): Expr<Pg['text'], N | NoInfer<M>> {
  const { node } = checkExpression(array, 'arrayToString')
  const args = [node, argument(separator, pg.text, 'arrayToString')]
  return make(call('array_to_string', args), pg.text, [array, separator].some(isNullable))
}

type AnyArray = OfKind<'array'>

/** A bound of a dimension, by default the first. It is null for an empty array. */
type Bound = (array: Typed<AnyArray>, dimension?: Operand<Pg['int4']>) => Expr<Pg['int4'], null>

function bound(name: string): Bound {
  return (array, dimension) => {
    const which = dimension === undefined ? keyword('1') : argument(dimension, pg.int4, name)
    return make(call(name, [checkExpression(array, name).node, which]), pg.int4, true)
  }
}

/** `array_length` of a dimension, by default the first. As in SQL, it is null for an empty array. */
export const arrayLength = bound('array_length')
/** `array_lower`: the first position. */
export const arrayLower = bound('array_lower')
/** `array_upper`: the last position. */
export const arrayUpper = bound('array_upper')

/** `array_ndims`: the number of dimensions, or null for an empty array. */
export function arrayNdims(array: Typed<AnyArray>): Expr<Pg['int4'], null> {
  return make(call('array_ndims', [checkExpression(array, 'arrayNdims').node]), pg.int4, true)
}

/** `array_positions`: everywhere that an element is, counting from 1. */
export function arrayPositions<T extends AnyArray, N extends null>(
  array: Typed<T, N>,
  element: Operand<ElementOf<T>> | T['innerNull'],
): Expr<ArrayOf<Pg['int4']>, N> {
  const args = [checkExpression(array, 'arrayPositions').node, soughtElement(array, element)]
  return make(call('array_positions', args), arrayOf(pg.int4), array.isNullable)
}

/** `array_replace(array, from, to)`: replaces every occurrence of an element. */
export function arrayReplace<T extends AnyArray, N extends null>(
  array: Typed<T, N>,
  from: Operand<ElementOf<T>> | T['innerNull'],
  to: Operand<ElementOf<T>, T['innerNull']> | T['innerNull'],
): Expr<T, N> {
  const { node, isNullable } = checkExpression(array, 'arrayReplace')
  const args = [node, soughtElement(array, from), soughtElement(array, to)]
  return make(call('array_replace', args), grown(array, to, from), isNullable)
}

/**
 * `array[from:to]`: the elements between two positions, both included and counted from 1.
 * @example fn.arraySlice(u.tags, 1, 3)
 */
export function arraySlice<T extends AnyArray, N extends null>(
  array: Typed<T, N>,
  from: Count,
  to: Count,
): Expr<T, N> {
  const { node, type, isNullable } = checkExpression(array, 'arraySlice')
  const index = binary(
    argument(from, pg.int4, 'arraySlice'),
    ':',
    argument(to, pg.int4, 'arraySlice'),
  )
  return make({ kind: 'subscript', operand: node, index }, type, isNullable)
}

type Count = Operand<Pg['int4'], never>

/** A function that gives some or all of an array's elements. */
type Rearrange<Args extends unknown[]> = <T extends AnyArray, N extends null>(
  array: Typed<T, N>,
  ...args: Args
) => Expr<T, N>

function rearrange<Args extends unknown[]>(
  name: string,
  parameters: readonly Parameter[],
): Rearrange<Args> {
  return (array, ...args) => {
    const { node, type, isNullable } = checkExpression(array, name)
    if (name === 'array_sort') checkSortable(type, name)
    return make(call(name, [node, ...argumentNodes(name, parameters, args)]), type, isNullable)
  }
}

/** `trim_array(array, count)`: without so many elements at the end. */
export const trimArray = rearrange<[count: Count]>('trim_array', [pg.int4])
/** `array_sample(array, count)`: so many elements, picked at random. It needs PostgreSQL 16. */
export const arraySample = rearrange<[count: Count]>('array_sample', [pg.int4])
/** `array_shuffle`: in a random order. It needs PostgreSQL 16. */
export const arrayShuffle = rearrange<[]>('array_shuffle', [])
/** `array_reverse`. It needs PostgreSQL 18. */
export const arrayReverse = rearrange<[]>('array_reverse', [])
/** `array_sort(array, descending?)`. It needs PostgreSQL 18. */
export const arraySort = rearrange<[descending?: Operand<Pg['bool'], never>]>('array_sort', [
  pg.bool.optional(),
])

/** `array_fill`: an array that has the value so many times. */
export function arrayFill<T extends TypeInfo, N extends null>(
  value: Typed<T, N>,
  count: Count,
): Expr<ArrayOf<T, N>> {
  const type = arrayFor(checkExpression(value, 'arrayFill'), 'arrayFill')
  const dimensions: Node = { kind: 'array', items: [argument(count, pg.int4, 'arrayFill')] }
  return make(call('array_fill', [value.node, dimensions]), type, false)
}

function arrayFor({ type, isNullable }: Omit<TypedNode, 'node'>, owner: string): AnyType {
  const array = arrayOf(isNullable ? type.nullable() : type)
  flatElementOf(array, owner)
  return array
}

/**
 * `ARRAY(SELECT ...)`: the values of a select of one expression. It is empty if there are none.
 * @example fn.arrayFrom(sql.select(Order).cols(o => o.id).where(o => o.userId.eq(u.id)))
 */
export function arrayFrom<E extends Typed>(
  select: Subquery<E>,
): Expr<ArrayOf<E['~type'], E['~null'][0]>> {
  const { query, projection } = checkSubquery(select, 'arrayFrom')
  if (projection.shape.kind !== 'value') {
    throw new BuildError('arrayFrom needs a select of one expression, as in cols(u => u.id).')
  }
  return make(subquery(query, 'ARRAY'), arrayFor(projection.shape, 'arrayFrom'), false)
}
