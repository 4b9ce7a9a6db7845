import type { Pg, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { castOperand, type Operand, subjectOf } from '../operand.js'
import { type BoolExpr, operate } from './base.js'
import { ComparableExpr } from './comparable.js'

/** An expression of the type tsvector. */
export class TsvectorExpr<in out T extends TypeInfo, out N extends null> extends ComparableExpr<
  T,
  N
> {
  /**
   * `@@`: matches a full-text query.
   * @example fn.toTsvector('english', u.username).matches(fn.plaintoTsquery('english', 'cat'))
   */
  matches<M extends null = never>(query: Operand<Pg['tsquery'], M>): BoolExpr<N | NoInfer<M>> {
    return operate(this, '@@', castOperand(query, pg.tsquery, subjectOf(this)), query)
  }

  /**
   * `||`: joins two documents.
   * @example fn.toTsvector('simple', u.username).concat(fn.toTsvector('simple', u.email))
   */
  concat<M extends null = never>(
    other: Operand<Pg['tsvector'], M>,
  ): TsvectorExpr<T, N | NoInfer<M>> {
    return operate(this, '||', castOperand(other, pg.tsvector, subjectOf(this)), other, this.type)
  }
}
