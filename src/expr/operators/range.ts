import { cast } from '../../ast/nodes.js'
import type { ElementOf, Holding, OfKind, TypeInfo } from '../../types/info.js'
import { elementOf } from '../../types/sql-type.js'
import { castOperand, exactOperand, type Operand, subjectOf } from '../operand.js'
import { Typed } from '../typed.js'
import { type BoolExpr, operate } from './base.js'
import { ComparableExpr } from './comparable.js'

type Ranges<T extends TypeInfo, N extends null> =
  NonNullable<T['input']> | Typed<Holding<'range' | 'multirange', OfKind<ElementOf<T>['kind']>>, N>

/** A range and a multirange of one bound type can be related to each other. */
function relate<Result>(left: Typed, operator: string, other: unknown): Result {
  const isSibling =
    other instanceof Typed &&
    other.type.family === 'range' &&
    other.type.definition.element?.kind === left.type.definition.element?.kind
  const node = isSibling ? other.node : castOperand(other, left.type, subjectOf(left))
  return operate(left, operator, node, other)
}

function combine<Result>(left: Typed, operator: string, other: unknown): Result {
  return operate(left, operator, castOperand(other, left.type, subjectOf(left)), other, left.type)
}

/** An expression of a range or a multirange type. */
export class RangeExpr<in out T extends TypeInfo, out N extends null> extends ComparableExpr<T, N> {
  /**
   * `@>`: contains the point.
   * @example fn.int4range(18, 65).has(u.age)
   */
  has<M extends null = never>(point: Operand<ElementOf<T>, M>): BoolExpr<N | NoInfer<M>> {
    const bound = elementOf(this.type, 'has')
    const node = exactOperand(point, bound, subjectOf(this))
    // The server does not take a domain for the bound of a multirange.
    const isDomain = point instanceof Typed && 'domain' in point.type.definition
    return operate(this, '@>', isDomain ? cast(node, bound) : node, point)
  }

  /**
   * `@>`: contains the other range.
   * @example fn.int4range(0, u.age).contains({ lower: 18, upper: 65 })
   */
  contains<M extends null = never>(other: Ranges<T, M>): BoolExpr<N | NoInfer<M>> {
    return relate(this, '@>', other)
  }

  /**
   * `<@`: lies within the other range.
   * @example fn.int4range(0, u.age).containedBy({ lower: 18, upper: 65 })
   */
  containedBy<M extends null = never>(other: Ranges<T, M>): BoolExpr<N | NoInfer<M>> {
    return relate(this, '<@', other)
  }

  /**
   * `&&`: has a point in common with the other range.
   * @example fn.int4range(0, u.age).overlaps({ lower: 18, upper: 65 })
   */
  overlaps<M extends null = never>(other: Ranges<T, M>): BoolExpr<N | NoInfer<M>> {
    return relate(this, '&&', other)
  }

  /**
   * `<<`: ends before the other range starts.
   * @example fn.int4range(0, u.age).isLeftOf({ lower: 18, upper: 65 })
   */
  isLeftOf<M extends null = never>(other: Ranges<T, M>): BoolExpr<N | NoInfer<M>> {
    return relate(this, '<<', other)
  }

  /**
   * `>>`: starts after the other range ends.
   * @example fn.int4range(0, u.age).isRightOf({ lower: 18, upper: 65 })
   */
  isRightOf<M extends null = never>(other: Ranges<T, M>): BoolExpr<N | NoInfer<M>> {
    return relate(this, '>>', other)
  }

  /**
   * `-|-`: touches the other range.
   * @example fn.int4range(0, u.age).isAdjacentTo({ lower: 18, upper: 65 })
   */
  isAdjacentTo<M extends null = never>(other: Ranges<T, M>): BoolExpr<N | NoInfer<M>> {
    return relate(this, '-|-', other)
  }

  /**
   * `+`. Two plain ranges must overlap or touch.
   * @example fn.int4range(0, u.age).union({ lower: 18, upper: 65 })
   */
  union<M extends null = never>(other: Operand<T, M>): RangeExpr<T, N | NoInfer<M>> {
    return combine(this, '+', other)
  }

  /**
   * `*`: what both have.
   * @example fn.int4range(0, u.age).intersect({ lower: 18, upper: 65 })
   */
  intersect<M extends null = never>(other: Operand<T, M>): RangeExpr<T, N | NoInfer<M>> {
    return combine(this, '*', other)
  }

  /**
   * `-`. Taking from a plain range must leave one piece.
   * @example fn.int4range(0, u.age).minus({ lower: 18, upper: 65 })
   */
  minus<M extends null = never>(other: Operand<T, M>): RangeExpr<T, N | NoInfer<M>> {
    return combine(this, '-', other)
  }
}
