// Typed functions and operators from their signatures: tusq's own, and its users'.
import type { Node } from '../ast/expression.js'
import { binary, call } from '../ast/nodes.js'
import { BuildError } from '../common/errors.js'
import { checkOptions } from '../common/option-checks.js'
import { isOperatorSymbol, quoteName } from '../common/quote.js'
import type { TypeInfo } from '../types/info.js'
import { type AnyType, checkType, OptionalType, type SqlType } from '../types/sql-type.js'
import { type Expr, makeDeclared } from './expr.js'
import { checkPattern } from './given-values.js'
import { exactOperand, inferredOperand, isNullable, type Operand } from './operand.js'
import type { NullOf } from './typed.js'

export type Parameter = AnyType | OptionalType

/** The arguments that a list of SQL types takes. */
export type Arguments<Parameters> = Parameters extends readonly [infer First, ...infer Rest]
  ? First extends OptionalType<infer T>
    ? [Operand<T>?, ...Arguments<Rest>]
    : First extends SqlType<infer T, infer N>
      ? [Operand<T> | N, ...Arguments<Rest>]
      : never
  : []

/** The options of `sql.function` and `sql.tableFunction`. */
export interface FunctionOptions {
  /** Set it if the function writes or locks. A select that calls it then never goes to a replica. */
  readonly hasEffect?: boolean | undefined
}

/** An SQL function or operator. Its result is null if an argument is, or if `N` says so. */
export type SqlFunction<Args extends unknown[], T extends TypeInfo, N extends null> = <
  Given extends Args,
>(
  ...args: Given
) => Expr<T, N | NullOf<Given[number]> | (Given[number] & null)>

/**
 * An argument of a function, typed so that the server picks the declared overload. It takes an
 * untyped one for text where it can, so text needs no cast.
 */
export function argument(value: unknown, type: AnyType, owner: string): Node {
  const toNode = type.name === 'text' ? inferredOperand : exactOperand
  return toNode(value, type, `an argument of ${owner}`)
}

export function argumentNodes(
  name: string,
  parameters: readonly Parameter[],
  args: readonly unknown[],
): Node[] {
  const count = args.findLastIndex(arg => arg !== undefined) + 1
  if (count > parameters.length) {
    throw new BuildError(`${name} takes at most ${parameters.length} arguments, but got ${count}.`)
  }
  return parameters.flatMap((parameter, index) => {
    if (!(parameter instanceof OptionalType)) return argument(args[index], parameter, name)
    return index < count ? argument(args[index], parameter.type, name) : []
  })
}

export function checkParameters(parameters: readonly Parameter[], name: string): void {
  if (!Array.isArray(parameters)) throw new BuildError(`${name} needs a list of parameter types.`)
  for (const type of parameters) checkType(type instanceof OptionalType ? type.type : type, name)
}

function define(
  name: string,
  parameters: readonly Parameter[],
  result: AnyType,
  toNode: (args: Node[]) => Node,
): <Result>(...args: readonly unknown[]) => Result {
  checkType(result, name)
  checkParameters(parameters, name)

  return (...args) => {
    const mayBeNull = args.some(arg => arg === null || isNullable(arg))
    return makeDeclared(toNode(argumentNodes(name, parameters, args)), result, mayBeNull)
  }
}

/** Lower-case names stay bare, so that those that are syntax, such as `trim`, work too. */
export function functionName(name: string | readonly [schema: string, name: string]): string {
  if (typeof name === 'string' && /^[a-z_][a-z\d_]{0,62}$/.test(name)) return name
  return [name].flat().map(quoteName).join('.')
}

/**
 * Declares an SQL function. Give a nullable result type if it can return null for arguments that
 * are not null. Trailing parameters may be `.optional()`.
 * @example const similarity = sql.function('similarity', [pg.text, pg.text], pg.float4)
 */
export function defineFunction<
  const Parameters extends readonly Parameter[],
  T extends TypeInfo,
  N extends null = never,
>(
  name: string | readonly [schema: string, name: string],
  parameters: Parameters,
  result: SqlType<T, N>,
  options: FunctionOptions = {},
): SqlFunction<Arguments<Parameters>, T, N> {
  checkOptions(options, ['hasEffect'], 'sql.function')
  const sqlName = functionName(name)
  const { hasEffect } = options
  return define(sqlName, parameters, result, args => {
    return hasEffect ? { kind: 'call', name: sqlName, args, hasEffect } : call(sqlName, args)
  })
}

/**
 * Declares a binary SQL operator, as a function of its two sides.
 * @example const isSimilar = sql.operator('%', [pg.text, pg.text], pg.bool)
 */
export function defineOperator<
  const Sides extends readonly [AnyType, AnyType],
  T extends TypeInfo,
  N extends null = never,
>(symbol: string, sides: Sides, result: SqlType<T, N>): SqlFunction<Arguments<Sides>, T, N> {
  if (!isOperatorSymbol(symbol) || sides?.length !== 2) {
    throw new BuildError("sql.operator takes a symbol such as '<->', and the types of two sides.")
  }
  return define(symbol, sides, result, nodes => {
    if (symbol === '@>' || symbol === '<@') for (const node of nodes) checkPattern(node, symbol)
    return nodes.reduce((left, right) => binary(left, symbol, right))
  })
}
