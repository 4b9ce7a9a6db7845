import type { Node } from '../../ast/expression.js'
import { binary, cast, NULL } from '../../ast/nodes.js'
import type { Pg, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { type AnyType, checkType, notNull, type SqlType } from '../../types/sql-type.js'
import type { Expr } from '../expr.js'
import { isNullable } from '../operand.js'
import { type NeverFalsy, Typed } from '../typed.js'
import type { ComparableExpr } from './comparable.js'

/** A boolean expression. */
export type BoolExpr<N extends null = never> = ComparableExpr<Pg['bool'], N>

/** `left operator right`, which is null if either side is. `operand` is what `right` came from. */
export function operate<Result>(
  left: Typed,
  operator: string,
  right: Node,
  operand: unknown,
  type: AnyType = pg.bool,
): Result {
  return left.make(binary(left.node, operator, right), type, left.isNullable || isNullable(operand))
}

export interface BaseExpr<T extends TypeInfo, N extends null> extends NeverFalsy<Expr<T, N>> {}

/** What every expression can do. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the interface adds only an optional member
export class BaseExpr<in out T extends TypeInfo, out N extends null> extends Typed<T, N> {
  /**
   * `IS NULL`.
   * @example u.city.isNull()
   */
  isNull(): BoolExpr {
    return this.make(binary(this.node, 'IS', NULL), pg.bool, false)
  }

  /**
   * `IS NOT NULL`.
   * @example u.city.isNotNull()
   */
  isNotNull(): BoolExpr {
    return this.make(binary(this.node, 'IS NOT', NULL), pg.bool, false)
  }

  /**
   * Converts to another SQL type, on the server.
   * @example u.age.cast(pg.text)
   */
  cast<U extends TypeInfo, M extends null = never>(type: SqlType<U, M>): Expr<U, N | M> {
    checkType(type, 'cast')
    const mayBeNull = this.isNullable || type.isNullable
    return this.make(cast(this.node, type, true), notNull(type), mayBeNull)
  }

  /**
   * Adds null to the expression's type. The SQL does not change.
   * @example u.username.nullable()
   */
  nullable(): Expr<T, null> {
    return this.make(this.node, this.type, true)
  }

  /**
   * Takes null out of the expression's type. The SQL does not change, and a null that arrives all
   * the same is a `DecodeError`.
   * @example sql.select(User).cols(u => fn.max(u.age)).scalar().notNull()
   */
  notNull(): Expr<T, never> {
    return this.make(this.node, this.type, false)
  }
}
