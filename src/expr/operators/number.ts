import { EncodeError } from '../../common/errors.js'
import type { IntegerKind, NumberKind, OfKind, Pg, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import type { AnyType } from '../../types/sql-type.js'
import type { Expr } from '../expr.js'
import { castOperand, inferredOperand, subjectOf, widthOf } from '../operand.js'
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

/** A plain value beside a smallint is an integer, as a literal in SQL would be. */
type ValueKind<T extends TypeInfo> = T['kind'] extends 'int2' ? 'int4' : T['kind']

type Term<T extends TypeInfo, Kinds extends string = NumberKind> =
  PlainNumber<T>['input'] | Typed<OfKind<Kinds>>

type Result<T extends TypeInfo, N extends null, Other> = NumberExpr<
  Pg[Widest<T['kind'] | (Other extends Typed ? Other['~type']['kind'] : ValueKind<T>)>],
  N | NullOf<Other>
>

const byWidth = [pg.int2, pg.int4, pg.int8AsNumber, pg.int8, pg.numeric, pg.float4, pg.float8]

export function plainNumber(type: AnyType): AnyType {
  return byWidth[widthOf(type)] ?? type
}

function widest(a: AnyType, b: AnyType): AnyType {
  const type = plainNumber(widthOf(a) > widthOf(b) ? a : b)
  return type === pg.float4 && a.kind !== b.kind ? pg.float8 : type
}

function calculate<R>(left: Typed, operator: string, right: unknown): R {
  const isSmall = left.type.kind === 'int2'
  const type = isSmall ? pg.int4 : plainNumber(left.type)
  const isFraction = typeof right === 'number' && Math.abs(right % 1) > 0
  if (isFraction && type.kind.startsWith('int')) {
    const problem = `${subjectOf(left)} is an integer, and cannot take a fraction`
    throw new EncodeError(`Bad value: ${problem}. First call cast(pg.numeric) on it.`, right)
  }
  const node = (isSmall ? castOperand : inferredOperand)(right, type, subjectOf(left))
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
   * `*`. To multiply an integer by a fraction, cast it first.
   * @example u.age.cast(pg.numeric).times(1.5)
   */
  times<Other extends Term<T>>(other: Other): Result<T, N, Other> {
    return calculate(this, '*', other)
  }

  /**
   * `/`. As in SQL, dividing integers drops the remainder.
   * @example u.age.dividedBy(10)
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
