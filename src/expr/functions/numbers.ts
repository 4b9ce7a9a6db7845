import { call, cast } from '../../ast/nodes.js'
import type { NumberKind, OfKind, Pg, TypeInfo } from '../../types/info.js'
import { plainNumber } from '../../types/number-width.js'
import { float8, int4, int8, numeric } from '../../types/pg.js'
import { argument, argumentNodes, defineFunction } from '../define.js'
import { type Expr, make } from '../expr.js'
import { checkNumber, isNullable, type Operand } from '../operand.js'
import type { PlainNumber } from '../operators/number.js'
import type { NullOf, Typed } from '../typed.js'

/** PostgreSQL works on a numeric as it is, and on any other number as a float8. */
type Rounded<T extends TypeInfo> = Pg[T['kind'] extends 'numeric' ? 'numeric' : 'float8']

function ofNumber<Result>(name: string, value: unknown): Result {
  const { node, type, isNullable } = checkNumber(value, name)
  return make(call(name, [node]), type.kind === 'numeric' ? numeric : float8, isNullable)
}

function toDigits(name: string, value: Typed, digits: unknown): unknown {
  if (digits === undefined) return ofNumber(name, value)
  const { node, type } = checkNumber(value, name)
  const exact = type.kind.startsWith('float') ? cast(node, numeric) : node
  const args = [exact, argument(digits, int4, name)]
  return make(call(name, args), numeric, value.isNullable || isNullable(digits))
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
  return ofNumber('floor', value)
}

/** `ceil`. */
export function ceil<T extends OfKind<NumberKind>, N extends null>(
  value: Typed<T, N>,
): Expr<Rounded<T>, N> {
  return ofNumber('ceil', value)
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
  return toDigits('round', value, digits)
}

/**
 * `trunc`: as `round`, but towards zero.
 * @example fn.trunc(fn.avg(u.age), 1)
 */
export function trunc<T extends OfKind<NumberKind>, N extends null>(
  value: Typed<T, N>,
): Expr<Rounded<T>, N>
export function trunc<N extends null, M extends null = never>(
  value: Typed<OfKind<NumberKind>, N>,
  digits: Operand<Pg['int4'], M>,
): Expr<Pg['numeric'], N | NoInfer<M>>
export function trunc(value: Typed, digits?: unknown): unknown {
  return toDigits('trunc', value, digits)
}

/** A function that gives a numeric for a numeric, and a float8 for any other number. */
type Real = <T extends OfKind<NumberKind>, N extends null>(
  value: Typed<T, N>,
) => Expr<Rounded<T>, N>

/** `sign`: -1, 0 or 1. */
export const sign: Real = value => ofNumber('sign', value)
/** `exp`: e to this power. */
export const exp: Real = value => ofNumber('exp', value)
/** `ln`: the natural logarithm. */
export const ln: Real = value => ofNumber('ln', value)
/** `log10`: the logarithm to base 10. */
export const log10: Real = value => ofNumber('log10', value)

/**
 * `log(value)` to base 10, or `log(base, value)` as a numeric.
 * @example fn.log(2, u.age)
 */
export function log<T extends OfKind<NumberKind>, N extends null>(
  value: Typed<T, N>,
): Expr<Rounded<T>, N>
export function log<Args extends [base: Operand<Pg['numeric']>, value: Operand<Pg['numeric']>]>(
  ...args: Args
): Expr<Pg['numeric'], NullOf<Args[number]>>
export function log(...args: unknown[]): unknown {
  if (args.length < 2) return ofNumber('log', args[0])
  return make(
    call('log', argumentNodes('log', [numeric, numeric], args)),
    numeric,
    args.some(isNullable),
  )
}

/** `sqrt`, as a float8. */
export const sqrt = defineFunction('sqrt', [float8], float8)
/** `power(base, exponent)`, as a float8. */
export const power = defineFunction('power', [float8, float8], float8)
/** `random`: from 0 up to 1. */
export const random = defineFunction('random', [], float8)
/** `random_normal(mean?, deviation?)`: from a normal distribution. It needs PostgreSQL 16. */
export const randomNormal = defineFunction(
  'random_normal',
  [float8.optional(), float8.optional()],
  float8,
)
/** `cbrt`: the cube root, as a float8. */
export const cbrt = defineFunction('cbrt', [float8], float8)
/** `div(dividend, divisor)`: the whole part of the quotient, as a numeric. */
export const div = defineFunction('div', [numeric, numeric], numeric)
/** `gcd`: the greatest common divisor, as an int8. */
export const gcd = defineFunction('gcd', [int8, int8], int8)
/** `lcm`: the least common multiple, as an int8. */
export const lcm = defineFunction('lcm', [int8, int8], int8)
/** `factorial`. */
export const factorial = defineFunction('factorial', [int8], numeric)
/** `scale`: the number of digits after the point, or null for NaN and the infinities. */
export const scale = defineFunction('scale', [numeric], int4.nullable())
/** `trim_scale`: without zeros at the end of the fraction. */
export const trimScale = defineFunction('trim_scale', [numeric], numeric)
/** `width_bucket(value, low, high, count)`: which of so many equal buckets the value is in, from 1. */
export const widthBucket = defineFunction('width_bucket', [float8, float8, float8, int4], int4)

/** `pi`. */
export const pi = defineFunction('pi', [], float8)
/** `degrees`: from radians. */
export const degrees = defineFunction('degrees', [float8], float8)
/** `radians`: from degrees. */
export const radians = defineFunction('radians', [float8], float8)
/** `sin`. */
export const sin = defineFunction('sin', [float8], float8)
/** `cos`. */
export const cos = defineFunction('cos', [float8], float8)
/** `tan`. */
export const tan = defineFunction('tan', [float8], float8)
/** `cot`. */
export const cot = defineFunction('cot', [float8], float8)
/** `asin`. */
export const asin = defineFunction('asin', [float8], float8)
/** `acos`. */
export const acos = defineFunction('acos', [float8], float8)
/** `atan`. */
export const atan = defineFunction('atan', [float8], float8)
/** `sinh`. */
export const sinh = defineFunction('sinh', [float8], float8)
/** `cosh`. */
export const cosh = defineFunction('cosh', [float8], float8)
/** `tanh`. */
export const tanh = defineFunction('tanh', [float8], float8)
/** `atan2(y, x)`. */
export const atan2 = defineFunction('atan2', [float8, float8], float8)
