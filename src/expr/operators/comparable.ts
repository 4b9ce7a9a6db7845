import type { BetweenNode, Node } from '../../ast/expression.js'
import { binary, FALSE, keyword, TRUE } from '../../ast/nodes.js'
import { withRewrittenResults } from '../../ast/origins.js'
import type { Comparable, Holding, OfKind, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { checkPattern, throughMapOf } from '../given-values.js'
import {
  checkComparable,
  comparedOperand,
  isNullable,
  type Literal,
  leftSide,
  likeArray,
  matchedOperand,
  subjectOf,
} from '../operand.js'
import { Ordering, orderNode } from '../ordering.js'
import type { Subquery } from '../source.js'
import type { Typed, TypedNode } from '../typed.js'
import { BaseExpr, type BoolExpr, operate } from './base.js'
import { membership, Quantified } from './membership.js'

/** An expression to compare with. A parameter that may be null is not one: use `isNull`. */
export interface Comparand<out T extends TypeInfo, out N extends null> extends Typed<T, N> {
  readonly '~may be null, so use isNull or isNotDistinctFrom'?: never
}

type Other<T extends TypeInfo, N extends null> =
  NonNullable<T['input']> | Comparand<Comparable<T>, N> | Literal<T['input']>

/** The sentence shows in the compiler's error. */
type ExpectedOperand<_Sentence, T extends TypeInfo, N extends null> =
  Other<T, N> | Quantified<Comparable<T>, N>

type Present =
  'Pass a value or an expression of this type. For null use isNull(), and for undefined whereOpt() and opt()'

type Candidates<T extends TypeInfo, N extends null> =
  | readonly Other<T, N>[]
  | Comparand<Holding<'array', Comparable<T>, N>, N>
  | Subquery<Typed<Comparable<T>, N>>

function compareWithEach<Result>(expression: Typed, operator: string, each: TypedNode): Result {
  const left = leftSide(expression, undefined, each.type)
  checkComparable(left.type, each.type, subjectOf(left))
  const given = throughMapOf(left.type, each.node, subjectOf(left))
  const alike = withRewrittenResults(given, item => likeArray(item, each.type, left.type))
  const node = binary(left.node, operator, alike ?? given)
  return left.make(node, pg.bool, left.isNullable || each.isNullable)
}

function compare<Result>(expression: Typed, operator: string, right: unknown): Result {
  if (right instanceof Quantified) return compareWithEach(expression, operator, right.operand)
  const left = leftSide(expression, right)
  return operate(left, operator, comparedOperand(right, left.type, subjectOf(left)), right)
}

function between<Result>(
  expression: Typed,
  operator: BetweenNode['operator'],
  low: unknown,
  high: unknown,
): Result {
  const left = leftSide(leftSide(expression, low), high)
  const node: Node = {
    kind: 'between',
    operator,
    operand: left.node,
    low: comparedOperand(low, left.type, subjectOf(left)),
    high: comparedOperand(high, left.type, subjectOf(left)),
  }
  return left.make(node, pg.bool, [left, low, high].some(isNullable))
}

function distinctness(expression: Typed, operator: string, right: unknown): BoolExpr {
  const left = leftSide(expression, right)
  const type = right === null ? left.type.nullable() : left.type
  const node = binary(left.node, operator, matchedOperand(right, type, subjectOf(left)))
  return left.make(node, pg.bool, false)
}

/** A test that JSON differs. With a key left out, it would hold for the row that was meant too. */
function excluding<Test extends Typed>(left: Typed, test: Test): Test {
  if (left.type.kind.startsWith('json')) checkPattern(test.node, subjectOf(left))
  return test
}

function truth(condition: Typed, operator: string, value: Node): BoolExpr {
  checkComparable(pg.bool, condition.type, 'a test of truth')
  return condition.make(binary(condition.node, operator, value), pg.bool, false)
}

/** An expression of a type that has equality and an order. */
export class ComparableExpr<in out T extends TypeInfo, out N extends null> extends BaseExpr<T, N> {
  /**
   * `=`. To test for null, use `isNull`.
   * @example u.id.eq(4)
   */
  eq<M extends null = never>(other: ExpectedOperand<Present, T, M>): BoolExpr<N | NoInfer<M>> {
    return compare(this, '=', other)
  }

  /**
   * `<>`. As in SQL, a null is neither equal nor unequal: see `isDistinctFrom`.
   * @example u.role.ne('admin')
   */
  ne<M extends null = never>(other: ExpectedOperand<Present, T, M>): BoolExpr<N | NoInfer<M>> {
    return excluding(this, compare(this, '<>', other))
  }

  /**
   * `>`.
   * @example u.age.gt(25)
   */
  gt<M extends null = never>(other: ExpectedOperand<Present, T, M>): BoolExpr<N | NoInfer<M>> {
    return compare(this, '>', other)
  }

  /**
   * `>=`.
   * @example u.age.gte(18)
   */
  gte<M extends null = never>(other: ExpectedOperand<Present, T, M>): BoolExpr<N | NoInfer<M>> {
    return compare(this, '>=', other)
  }

  /**
   * `<`.
   * @example u.age.lt(65)
   */
  lt<M extends null = never>(other: ExpectedOperand<Present, T, M>): BoolExpr<N | NoInfer<M>> {
    return compare(this, '<', other)
  }

  /**
   * `<=`.
   * @example u.age.lte(17)
   */
  lte<M extends null = never>(other: ExpectedOperand<Present, T, M>): BoolExpr<N | NoInfer<M>> {
    return compare(this, '<=', other)
  }

  /**
   * `BETWEEN`, with both ends included.
   * @example u.age.between(18, 65)
   */
  between<L extends null = never, H extends null = never>(
    low: Other<T, L>,
    high: Other<T, H>,
  ): BoolExpr<N | NoInfer<L> | NoInfer<H>> {
    return between(this, 'BETWEEN', low, high)
  }

  /**
   * `NOT BETWEEN`.
   * @example u.age.notBetween(18, 65)
   */
  notBetween<L extends null = never, H extends null = never>(
    low: Other<T, L>,
    high: Other<T, H>,
  ): BoolExpr<N | NoInfer<L> | NoInfer<H>> {
    return between(this, 'NOT BETWEEN', low, high)
  }

  /**
   * Is in a list of any length, an array expression or a subquery.
   * @example u.id.in([1, 2])
   */
  in<M extends null = never>(candidates: Candidates<T, M>): BoolExpr<N | NoInfer<M>> {
    return membership(this, true, candidates)
  }

  /**
   * Is not in a list, an array expression or a subquery. As in SQL, a null there matches no row.
   * @example u.id.notIn([1, 2])
   */
  notIn<M extends null = never>(candidates: Candidates<T, M>): BoolExpr<N | NoInfer<M>> {
    return excluding(this, membership(this, false, candidates))
  }

  /**
   * `IS DISTINCT FROM`: unequal, with null as a value like any other.
   * @example u.city.isDistinctFrom('Oslo')
   */
  isDistinctFrom(other: NonNullable<T['input']> | null | Typed<Comparable<T>>): BoolExpr {
    return excluding(this, distinctness(this, 'IS DISTINCT FROM', other))
  }

  /**
   * `IS NOT DISTINCT FROM`: equal, with null as a value like any other.
   * @example u.city.isNotDistinctFrom(null)
   */
  isNotDistinctFrom(other: NonNullable<T['input']> | null | Typed<Comparable<T>>): BoolExpr {
    return distinctness(this, 'IS NOT DISTINCT FROM', other)
  }

  /**
   * `IS TRUE`: true, and not false or null.
   * @example u.city.eq('Oslo').isTrue()
   */
  isTrue(this: Typed<OfKind<'bool'>>): BoolExpr {
    return truth(this, 'IS', TRUE)
  }

  /**
   * `IS NOT TRUE`: false or null.
   * @example u.city.eq('Oslo').isNotTrue()
   */
  isNotTrue(this: Typed<OfKind<'bool'>>): BoolExpr {
    return truth(this, 'IS NOT', TRUE)
  }

  /**
   * `IS FALSE`: false, and not true or null.
   * @example u.city.eq('Oslo').isFalse()
   */
  isFalse(this: Typed<OfKind<'bool'>>): BoolExpr {
    return truth(this, 'IS', FALSE)
  }

  /**
   * `IS NOT FALSE`: true or null.
   * @example u.city.eq('Oslo').isNotFalse()
   */
  isNotFalse(this: Typed<OfKind<'bool'>>): BoolExpr {
    return truth(this, 'IS NOT', FALSE)
  }

  /**
   * `IS UNKNOWN`: null.
   * @example u.city.eq('Oslo').isUnknown()
   */
  isUnknown(this: Typed<OfKind<'bool'>>): BoolExpr {
    return truth(this, 'IS', keyword('UNKNOWN'))
  }

  /**
   * `IS NOT UNKNOWN`: true or false.
   * @example u.city.eq('Oslo').isNotUnknown()
   */
  isNotUnknown(this: Typed<OfKind<'bool'>>): BoolExpr {
    return truth(this, 'IS NOT', keyword('UNKNOWN'))
  }

  /**
   * Sorts upwards, with nulls last.
   * @example sql.select(User).orderBy(u => u.age.asc())
   */
  asc(): Ordering {
    return new Ordering(orderNode(this, 'ASC'))
  }

  /**
   * Sorts downwards, with nulls first.
   * @example sql.select(User).orderBy(u => u.age.desc())
   */
  desc(): Ordering {
    return new Ordering(orderNode(this, 'DESC'))
  }
}
