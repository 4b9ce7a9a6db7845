import type { Node } from '../ast/expression.js'
import { BuildError } from '../common/errors.js'
import { CURE, EXPRESSION_TAG } from '../common/js-values.js'
import type { OfKind, TypeInfo } from '../types/info.js'
import type { AnyType } from '../types/sql-type.js'

/** In a template string or beside `+`, SQL would become the value '[object Object]'. */
export function refuseAsText(): never {
  throw new BuildError(
    'A piece of SQL has no value in JavaScript. Use its operators, such as concat, contains ' +
      'and gt, or put it in the sql tag.',
  )
}

/** Makes an expression with the operators of its type. The caller's signature gives `Result`. */
export type Make = <Result = Typed>(node: Node, type: AnyType, isNullable: boolean) => Result

/**
 * Any expression of the SQL type `T`. `N` is `null` if it may be null, and otherwise `never`.
 * Parameters ask for this, which is much cheaper to check than a whole `Expr`.
 */
export class Typed<out T extends TypeInfo = TypeInfo, out N extends null = null> {
  declare readonly '~type': T
  // In a tuple, because TypeScript takes a bare `null` for a discriminant and stops inferring `T`.
  declare readonly '~null': [N]

  /** @internal */ declare readonly node: Node
  /** @internal Never a nullable type: `isNullable` says that. */ declare readonly type: AnyType
  /** @internal */ declare readonly isNullable: boolean
  /**
   * @internal Makes the result of an operator. The classes of operators give each other's
   * instances, so they are handed this and do not import each other.
   */
  declare readonly make: Make

  /** @internal */
  constructor(node: Node, type: AnyType, isNullable: boolean, make: Make) {
    this.node = node
    this.type = type
    this.isNullable = isNullable
    this.make = make
  }

  /** @internal */
  toString(): never {
    return refuseAsText()
  }

  /** @internal */
  get [Symbol.toStringTag](): string {
    return EXPRESSION_TAG
  }
}

/** What an expression is made of, without its operators. */
export interface TypedNode {
  readonly node: Node
  readonly type: AnyType
  readonly isNullable: boolean
}

/**
 * Makes `a && b` and `a ? x : y` compile errors, as they would drop a side. The compiler reports a
 * test of anything that it takes for a promise, so this is a `then` that exists only in the types.
 * Awaited, it gives the expression again. The member is mapped from an optional one and joined with
 * `void`, as only so is it optional without `undefined` in its type, which would hide it.
 */
export type NeverFalsy<Self> = {
  // biome-ignore lint/suspicious/noConfusingVoidType: undefined would not do
  readonly [K in keyof { then?: never }]: void & Then<Self & { then?: never }>
}

type Then<Value> = (take: (value: Value) => void) => void

/** A boolean expression, as `where` takes. */
export type Condition = Typed<OfKind<'bool'>> & NeverFalsy<Typed<OfKind<'bool'>>>

/** `null` if any of the given arguments may be null. */
export type NullOf<Argument> = Argument extends Typed ? Argument['~null'][0] : never

/** `null` only if every one of the arguments may be null. */
export type NullIfAll<Args> = Args extends readonly [infer First, ...infer Rest]
  ? NullOf<First> & NullIfAll<Rest>
  : null

/** Raw SQL that has not been given a type. */
export class Fragment {
  declare readonly '~fragment': true

  /** @internal */ readonly node: Node

  /** @internal */
  constructor(node: Node) {
    this.node = node
  }

  /** @internal */
  toString(): never {
    return refuseAsText()
  }

  /** @internal */
  get [CURE](): string {
    return 'Give raw SQL a type with .as(...), as in .as(pg.bool).'
  }
}
