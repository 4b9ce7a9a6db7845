import { EncodeError } from '../../common/errors.js'
import type { IntegerKind, NumberKind, OfKind, Pg, TypeInfo } from '../../types/info.js'
import { plainNumber, widthOf } from '../../types/number-width.js'
import * as pg from '../../types/pg.js'
import type { AnyType } from '../../types/sql-type.js'
import type { Expr } from '../expr.js'
import { castOperand, inferredOperand, subjectOf } from '../operand.js'
import { type NullOf, Typed } from '../typed.js'
import { operate } from './base.js'
import { ComparableExpr } from './comparable.js'

/** The kind that PostgreSQL gives to arithmetic on any of `Kinds`. */
type Widest<Kinds> = [Kinds] extends ['float4']
  ? 'float4'
  : [Extract<Kinds, 'float4' | 'float8'>] extends [never]
    ? 'numeric' extends Kinds
      ? 'numeric'
      : 'int8' extends Kinds
        ? 'int8'
        : 'int8AsNumber' extends Kinds
          ? 'int8AsNumber'
          : 'int4' extends Kinds
            ? 'int4'
            : 'int2'
    : 'float8'

/** The type without any `map`: a sum of two ids is not an id. */
export type PlainNumber<T extends TypeInfo> = Pg[T['kind'] & NumberKind]

/** As a literal in SQL: a string of digits is a numeric, and a number beside a smallint an integer. */
type ValueKind<T extends TypeInfo, Value> = Value extends string
  ? 'numeric'
  : T['kind'] extends 'int2'
    ? 'int4'
    : T['kind']

type Term<T extends TypeInfo, Kinds extends string = NumberKind> =
  PlainNumber<T>['input'] | `${number}` | Typed<OfKind<Kinds>>

type Result<T extends TypeInfo, N extends null, Other> = NumberExpr<
  Pg[Widest<T['kind'] | (Other extends Typed ? Other['~type']['kind'] : ValueKind<T, Other>)>],
  N | NullOf<Other>
>

function widest(a: AnyType, b: AnyType): AnyType {
  const type = plainNumber(widthOf(a) > widthOf(b) ? a : b)
  return type === pg.float4 && a.kind !== b.kind ? pg.float8 : type
}

function calculate<R>(left: Typed, operator: string, right: unknown): R {
  let type = plainNumber(left.type)
  if (typeof right === 'string') type = pg.numeric
  else if (type === pg.int2) type = pg.int4
  const isFraction = typeof right === 'number' && Math.abs(right % 1) > 0
  if (isFraction && type.kind.startsWith('int')) {
    const problem = `${subjectOf(left)} is an integer, and cannot take a fraction`
    throw new EncodeError(
      `Bad value: ${problem}. Pass it as a string, as in '1.5', or first call cast(pg.numeric).`,
      right,
    )
  }
  const node = (type.kind === left.type.kind ? inferredOperand : castOperand)(
    right,
    type,
    subjectOf(left),
  )
  const result = widest(left.type, right instanceof Typed ? right.type : type)
  return operate(left, operator, node, right, result)
}

/** An expression of an integer, numeric or floating-point type. */
export class NumberExpr<in out T extends TypeInfo, out N extends null> extends ComparableExpr<
  T,
  N
> {
  /**
   * `+`. The result has the wider of the two types.
   * @example u.age.plus(1)
   */
  plus<Other extends Term<T>>(other: Other): Result<T, N, Other> {
    return calculate(this, '+', other)
  }

  /**
   * `-`.
   * @example u.age.minus(1)
   */
  minus<Other extends Term<T>>(other: Other): Result<T, N, Other> {
    return calculate(this, '-', other)
  }

  /**
   * `*`. To multiply an integer by a fraction, write that as a string, which is a numeric.
   * @example u.age.times('1.5')
   */
  times<Other extends Term<T>>(other: Other): Result<T, N, Other> {
    return calculate(this, '*', other)
  }

  /**
   * `/`. As in SQL, dividing integers drops the remainder, and JavaScript's `2.0` is the integer 2.
   * To keep the fraction, write the divisor as a string of digits, which is a numeric.
   * @example u.age.dividedBy('2.0')
   */
  dividedBy<Other extends Term<T>>(other: Other): Result<T, N, Other> {
    return calculate(this, '/', other)
  }

  /**
   * `%`: the remainder. Floating-point types have none.
   * @example u.id.mod(2)
   */
  mod<Other extends Term<T, IntegerKind | 'numeric'>>(
    this: Typed<OfKind<IntegerKind | 'numeric'>>,
    other: Other,
  ): Result<T, N, Other> {
    return calculate(this, '%', other)
  }

  /**
   * Unary minus.
   * @example u.age.negate()
   */
  negate(): Expr<PlainNumber<T>, N> {
    const node = { kind: 'prefix', operator: '-', operand: this.node } as const
    return this.make(node, plainNumber(this.type), this.isNullable)
  }
}
