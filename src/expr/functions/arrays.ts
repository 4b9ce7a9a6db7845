import { call, keyword } from '../../ast/nodes.js'
import type { ArrayOf, ElementOf, OfKind, Pg, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { arrayOf } from '../../types/sql-type.js'
import { alternative, choose } from '../alternatives.js'
import { argument } from '../define.js'
import { type Expr, make } from '../expr.js'
import { checkExpression, exactOperand, isNullable, type Operand } from '../operand.js'
import { soughtElement } from '../operators/array.js'
import type { NullOf, Typed } from '../typed.js'

/**
 * `ARRAY[...]`, of the type of the first item.
 * @example fn.array(u.username, u.email, 'guest')
 */
export function array<T extends TypeInfo, N extends null, Rest extends Operand<T>[]>(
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

/** `array_length` of a dimension, by default the first. As in SQL, it is null for an empty array. */
export function arrayLength(
  array: Typed<OfKind<'array'>>,
  dimension?: Operand<Pg['int4']>,
): Expr<Pg['int4'], null> {
  const which = dimension === undefined ? keyword('1') : argument(dimension, pg.int4, 'arrayLength')
  return make(
    call('array_length', [checkExpression(array, 'arrayLength').node, which]),
    pg.int4,
    true,
  )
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
