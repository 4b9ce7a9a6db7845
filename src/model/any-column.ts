import type { BoolExpr } from '../expr/operators/base.js'
import type { Ordering } from '../expr/ordering.js'
import type { Typed } from '../expr/typed.js'
import type { TypeInfo } from '../types/info.js'
import type { WriteMode } from './column.js'

/** A list of values. Anything, if they are unknown, as only then does every column's `in` fit. */
type List<Value> = readonly Value[] | (unknown extends Value ? unknown : never)

/**
 * What generic code can ask of a model: a column of any SQL type that can be compared. With
 * `Value`, it is one that holds such values and is never null.
 * @example type HasId = Table & { id: AnyColumn }
 */
export interface AnyColumn<Value = unknown>
  extends Typed<TypeInfo & { readonly value: Value }, Value & null> {
  readonly '~mode': WriteMode
  readonly '~read': Value
  eq(value: Value): BoolExpr<null>
  ne(value: Value): BoolExpr<null>
  gt(value: Value): BoolExpr<null>
  gte(value: Value): BoolExpr<null>
  lt(value: Value): BoolExpr<null>
  lte(value: Value): BoolExpr<null>
  in(values: List<Value>): BoolExpr<null>
  notIn(values: List<Value>): BoolExpr<null>
  isNull(): BoolExpr
  isNotNull(): BoolExpr
  asc(): Ordering
  desc(): Ordering
}
