import type { Node } from '../../ast/expression.js'
import type { Pg, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import type { AnyType } from '../../types/sql-type.js'
import type { WindowFunction } from '../aggregate.js'
import { alternative, choose } from '../alternatives.js'
import { argument } from '../define.js'
import { make } from '../expr.js'
import { checkExpression, exactOperand, isNullable, type Operand } from '../operand.js'
import type { NullOf, Typed } from '../typed.js'
import { windowNode } from '../window.js'

type Count = Operand<Pg['int4'], never>

function windowFunction<T extends TypeInfo, N extends null>(
  name: string,
  args: readonly Node[],
  type: AnyType,
  mayBeNull: boolean,
): WindowFunction<T, N> {
  return {
    over: window =>
      make({ kind: 'aggregate', name, args, over: windowNode(window) }, type, mayBeNull),
  }
}

/** `row_number`. */
export function rowNumber(): WindowFunction<Pg['int8AsNumber'], never> {
  return windowFunction('row_number', [], pg.int8AsNumber, false)
}

/** `rank`, with gaps after ties. */
export function rank(): WindowFunction<Pg['int8AsNumber'], never> {
  return windowFunction('rank', [], pg.int8AsNumber, false)
}

/** `dense_rank`, without gaps. */
export function denseRank(): WindowFunction<Pg['int8AsNumber'], never> {
  return windowFunction('dense_rank', [], pg.int8AsNumber, false)
}

/** `percent_rank`. */
export function percentRank(): WindowFunction<Pg['float8'], never> {
  return windowFunction('percent_rank', [], pg.float8, false)
}

/** `cume_dist`. */
export function cumeDist(): WindowFunction<Pg['float8'], never> {
  return windowFunction('cume_dist', [], pg.float8, false)
}

/** `ntile`: which of so many equal buckets the row is in. */
export function ntile(buckets: Count): WindowFunction<Pg['int4'], never> {
  return windowFunction('ntile', [argument(buckets, pg.int4, 'ntile')], pg.int4, false)
}

/** The value in another row, by default the next one in that direction, or a fallback. */
type Neighbour = <
  T extends TypeInfo,
  N extends null,
  const Fallback extends Operand<T> | undefined = undefined,
>(
  value: Typed<T, N>,
  offset?: Count,
  fallback?: Fallback,
) => WindowFunction<T, undefined extends Fallback ? null : N | NullOf<Fallback>>

function neighbour(name: string): Neighbour {
  return (value, offset, fallback) => {
    const { node, type } = checkExpression(value, name)
    const distance = argument(offset ?? 1, pg.int4, name)
    if (fallback === undefined) {
      return windowFunction(name, offset === undefined ? [node] : [node, distance], type, true)
    }
    const other = alternative(
      fallback,
      exactOperand(fallback, type, `the fallback of ${name}`),
      type,
    )
    const chosen = choose(type, [{ node, type }, other], name)
    const args = chosen.nodes.toSpliced(1, 0, distance)
    return windowFunction(name, args, chosen.type, [value, fallback].some(isNullable))
  }
}

/** `lag(value, offset?, fallback?)`: the value in an earlier row. */
export const lag = neighbour('lag')
/** `lead(value, offset?, fallback?)`: the value in a later row. */
export const lead = neighbour('lead')

/** `first_value` in the frame, which may be empty. */
export function firstValue<T extends TypeInfo>(value: Typed<T>): WindowFunction<T, null> {
  return windowFunction(
    'first_value',
    [checkExpression(value, 'firstValue').node],
    value.type,
    true,
  )
}

/** `last_value` in the frame, which by default ends at the current row. */
export function lastValue<T extends TypeInfo>(value: Typed<T>): WindowFunction<T, null> {
  return windowFunction('last_value', [checkExpression(value, 'lastValue').node], value.type, true)
}

/** `nth_value` in the frame, counting from 1. */
export function nthValue<T extends TypeInfo>(value: Typed<T>, n: Count): WindowFunction<T, null> {
  const args = [checkExpression(value, 'nthValue').node, argument(n, pg.int4, 'nthValue')]
  return windowFunction('nth_value', args, value.type, true)
}
