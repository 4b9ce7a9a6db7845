import { call, cast } from '../../ast/nodes.js'
import type { NumberKind, OfKind, Pg, TypeInfo } from '../../types/info.js'
import { float8, int4, numeric } from '../../types/pg.js'
import { argument, defineFunction } from '../define.js'
import { type Expr, make } from '../expr.js'
import { checkNumber, isNullable, type Operand } from '../operand.js'
import { type PlainNumber, plainNumber } from '../operators/number.js'
import type { Typed } from '../typed.js'

/** PostgreSQL rounds a numeric as it is, and anything else as a float8. */
type Rounded<T extends TypeInfo> = Pg[T['kind'] extends 'numeric' ? 'numeric' : 'float8']

function toWhole<Result>(name: string, value: unknown): Result {
  const { node, type, isNullable } = checkNumber(value, name)
  return make(call(name, [node]), type.kind === 'numeric' ? numeric : float8, isNullable)
}

/** `abs`. */
export function abs<T extends OfKind<NumberKind>, N extends null>(
  value: Typed<T, N>,
): Expr<PlainNumber<T>, N> {
  const { node, type, isNullable } = checkNumber(value, 'abs')
  return make(call('abs', [node]), plainNumber(type), isNullable)
}

/** `floor`. */
export function floor<T extends OfKind<NumberKind>, N extends null>(
  value: Typed<T, N>,
): Expr<Rounded<T>, N> {
  return toWhole('floor', value)
}

/** `ceil`. */
export function ceil<T extends OfKind<NumberKind>, N extends null>(
  value: Typed<T, N>,
): Expr<Rounded<T>, N> {
  return toWhole('ceil', value)
}

/**
 * `round`, to a whole number or to a number of digits. With digits, the result is a numeric.
 * @example fn.round(fn.avg(u.age), 2)
 */
export function round<T extends OfKind<NumberKind>, N extends null>(
  value: Typed<T, N>,
): Expr<Rounded<T>, N>
export function round<N extends null, M extends null = never>(
  value: Typed<OfKind<NumberKind>, N>,
  digits: Operand<Pg['int4'], M>,
): Expr<Pg['numeric'], N | NoInfer<M>>
export function round(value: Typed, digits?: unknown): unknown {
  if (digits === undefined) return toWhole('round', value)
  const { node, type } = checkNumber(value, 'round')
  const exact = type.kind.startsWith('float') ? cast(node, numeric) : node
  const args = [exact, argument(digits, int4, 'round')]
  return make(call('round', args), numeric, value.isNullable || isNullable(digits))
}

/** `sqrt`, as a float8. */
export const sqrt = defineFunction('sqrt', [float8], float8)
/** `power(base, exponent)`, as a float8. */
export const power = defineFunction('power', [float8, float8], float8)
/** `random`: from 0 up to 1. */
export const random = defineFunction('random', [], float8)
