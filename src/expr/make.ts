import type { Node } from '../ast/expression.js'
import type { AnyType, Family } from '../types/sql-type.js'
import type { Typed } from './typed.js'

type ExprClass = new (node: Node, type: AnyType, isNullable: boolean) => Typed

/** Filled by expr.ts. The classes make each other's instances, so they cannot import each other. */
export const exprClasses = {} as Record<Family, ExprClass>

/**
 * Makes an expression with the operators of its type. This is where run time meets the compiler:
 * the caller's signature states the result's type, and the type tests hold it to that.
 */
export function make<Result = Typed>(node: Node, type: AnyType, isNullable: boolean): Result {
  return new exprClasses[type.family](node, type, isNullable) as Result
}
