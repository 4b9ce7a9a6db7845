import type { Node } from '../../ast/expression.js'
import type { Pg, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { castOperand, type Operand, subjectOf } from '../operand.js'
import type { Typed } from '../typed.js'
import { operate } from './base.js'
import { ComparableExpr } from './comparable.js'
import type { NumberExpr } from './number.js'

type Measure<N extends null> = NumberExpr<Pg['float8'], N>

function measure<Result = Typed>(vector: Typed, operator: string, other: unknown): Result {
  const node = castOperand(other, vector.type, subjectOf(vector))
  return operate(vector, operator, node, other, pg.float8)
}

/** An expression of pgvector's type vector. An index serves an order by one of these, nearest first. */
export class VectorExpr<in out T extends TypeInfo, out N extends null> extends ComparableExpr<
  T,
  N
> {
  /**
   * `<->`: the Euclidean distance.
   * @example sql.value([1, 2], pg.vector(2)).l2Distance([3, 4])
   */
  l2Distance<M extends null = never>(other: Operand<T, M>): Measure<N | NoInfer<M>> {
    return measure(this, '<->', other)
  }

  /**
   * `<+>`: the taxicab distance.
   * @example sql.value([1, 2], pg.vector(2)).l1Distance([3, 4])
   */
  l1Distance<M extends null = never>(other: Operand<T, M>): Measure<N | NoInfer<M>> {
    return measure(this, '<+>', other)
  }

  /**
   * `<=>`: one minus the cosine of the angle.
   * @example sql.value([1, 2], pg.vector(2)).cosineDistance([3, 4])
   */
  cosineDistance<M extends null = never>(other: Operand<T, M>): Measure<N | NoInfer<M>> {
    return measure(this, '<=>', other)
  }

  /**
   * The inner product, which is greatest for the nearest: sort it with `desc()`. It is the negative
   * of `<#>`.
   * @example sql.value([1, 2], pg.vector(2)).innerProduct([3, 4])
   */
  innerProduct<M extends null = never>(other: Operand<T, M>): Measure<N | NoInfer<M>> {
    const negative = measure(this, '<#>', other)
    const node: Node = { kind: 'prefix', operator: '-', operand: negative.node }
    return this.make(node, pg.float8, negative.isNullable)
  }
}
