// Which operators each SQL type has, for the compiler and at run time.
import type { Node } from '../ast/expression.js'
import type { TypeInfo } from '../types/info.js'
import { type AnyType, type Family, notNull } from '../types/sql-type.js'
import { ArrayExpr } from './operators/array.js'
import { BaseExpr } from './operators/base.js'
import { ComparableExpr } from './operators/comparable.js'
import { JsonbExpr, type JsonExpr } from './operators/json.js'
import { NumberExpr } from './operators/number.js'
import { RangeExpr } from './operators/range.js'
import { TextExpr } from './operators/text.js'
import { TimeExpr } from './operators/time.js'
import { TsvectorExpr } from './operators/tsvector.js'
import { VectorExpr } from './operators/vector.js'
import type { Make, Typed } from './typed.js'

export interface ByKind<T extends TypeInfo, N extends null> {
  int2: NumberExpr<T, N>
  int4: NumberExpr<T, N>
  int8: NumberExpr<T, N>
  int8AsNumber: NumberExpr<T, N>
  numeric: NumberExpr<T, N>
  float4: NumberExpr<T, N>
  float8: NumberExpr<T, N>
  text: TextExpr<T, N>
  timestamptz: TimeExpr<T, N>
  timestamp: TimeExpr<T, N>
  date: TimeExpr<T, N>
  time: TimeExpr<T, N>
  interval: TimeExpr<T, N>
  json: JsonExpr<T, N>
  jsonb: JsonbExpr<T, N>
  array: ArrayExpr<T, N>
  range: RangeExpr<T, N>
  multirange: RangeExpr<T, N>
  tsvector: TsvectorExpr<T, N>
  vector: VectorExpr<T, N>
  void: BaseExpr<T, N>
  xml: BaseExpr<T, N>
  jsonpath: BaseExpr<T, N>
  nested: BaseExpr<T, N>
}

type SpecialKind = keyof ByKind<TypeInfo, never>

/**
 * An expression of the SQL type `T`, with that type's operators. `N` is `null` if it may be null.
 * @example const isBlank = (text: Expr<Pg['text'], null>) => fn.trim(text).eq('')
 */
export type Expr<T extends TypeInfo, N extends null = never> = T['kind'] extends SpecialKind
  ? ByKind<T, N>[T['kind']]
  : ComparableExpr<T, N>

export type ExprClass = new (node: Node, type: AnyType, isNullable: boolean, make: Make) => Typed

export const exprClasses: Readonly<Record<Family, ExprClass>> = {
  opaque: BaseExpr,
  comparable: ComparableExpr,
  number: NumberExpr,
  text: TextExpr,
  time: TimeExpr,
  json: JsonbExpr,
  array: ArrayExpr,
  range: RangeExpr,
  tsvector: TsvectorExpr,
  vector: VectorExpr,
}

/**
 * Makes an expression with the operators of its type. This is where run time meets the compiler:
 * the caller's signature states the result's type, and the type tests hold it to that.
 */
export function make<Result = Typed>(
  node: Node,
  type: AnyType,
  isNullable: boolean,
  Class: ExprClass = exprClasses[type.family],
): Result {
  return new Class(node, type, isNullable, make) as Result
}

/** Makes an expression of a type that the user declared, which may admit null. */
export function makeDeclared<Result = Typed>(
  node: Node,
  type: AnyType,
  isNullable = false,
): Result {
  return make(node, notNull(type), isNullable || type.isNullable)
}

/** Picks, for each type, a subclass of its class of operators, which has more methods. */
export function subclassesBy(
  extend: (Operators: ExprClass) => ExprClass,
): (type: AnyType) => ExprClass {
  const subclasses: Partial<Record<Family, ExprClass>> = {}
  return ({ family }) => {
    subclasses[family] ??= extend(exprClasses[family])
    return subclasses[family]
  }
}
