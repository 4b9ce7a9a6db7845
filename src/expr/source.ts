import type { Node, TableRef } from '../ast/expression.js'
import { subquery } from '../ast/nodes.js'
import { withRewrittenColumns } from '../ast/origins.js'
import { type Projection, valuesOf } from '../ast/projection.js'
import type { Relation, StatementNode } from '../ast/statement.js'
import { BuildError } from '../common/errors.js'
import { CURE, describe } from '../common/js-values.js'
import type { AnyType } from '../types/sql-type.js'
import { throughMapOf } from './given-values.js'
import { checkComparable, likeArray } from './operand.js'
import { refuseAsText, Typed } from './typed.js'

/** What a FROM clause needs of a model, a subquery or a function. */
export interface SourceDefinition {
  /** The quoted alias that it gets if the user gives none. */
  readonly alias: string
  readonly relation: Relation
  /** Makes its view: the columns of one appearance, as callbacks get them. */
  open(table: TableRef): unknown
}

/** Something to select from, other than a model. Callbacks see it as a `View`. */
export abstract class Source<out View = unknown> {
  declare readonly '~view': View

  /** @internal */
  abstract toSource(): SourceDefinition

  /** @internal */
  toString(): never {
    return refuseAsText()
  }
}

/** Also for a set-returning function of plain values, which is an expression in the first place. */
export function isSource(value: unknown): value is Source {
  return value instanceof Source || (value instanceof Typed && 'toSource' in value)
}

interface SubqueryParts {
  readonly query: StatementNode
  readonly projection: Projection
}

/** A query that can stand inside an expression. `View` is what it selects. */
export abstract class Subquery<out View = unknown> extends Source<View> {
  declare readonly '~subquery': true

  /** @internal */
  abstract toSubquery(): SubqueryParts

  /** @internal */
  get [CURE](): string {
    return 'Call scalar(), nested() or nestedOne() on a subquery.'
  }
}

export function checkSubquery(value: unknown, owner: string): SubqueryParts {
  if (value instanceof Subquery) return value.toSubquery()
  throw new BuildError(`${owner} takes a select, but got ${describe(value)}.`)
}

/** A subquery whose columns are compared with values of the given types. */
export function comparedSubquery(value: Subquery, types: readonly AnyType[]): Node {
  const { query, projection } = value.toSubquery()
  const { shape } = projection
  const fields = shape.kind === 'tuple' ? shape.fields : [shape]
  for (const [index, type] of types.entries()) {
    const field = fields[index]
    if (field?.kind !== 'value' || fields.length !== types.length) {
      const wanted = types.length === 1 ? 'one expression' : `a tuple of ${types.length}`
      throw new BuildError(`This subquery must select ${wanted}: say which with cols.`)
    }
    checkComparable(type, field.type, 'the subquery')
  }
  if (query.kind !== 'select') return subquery(query)
  const recoded = withRewrittenColumns(query, (column, index) => {
    const [type, field] = [types[index], fields[index]]
    if (!type || field?.kind !== 'value') return column
    return likeArray(throughMapOf(type, column, 'the other side of IN'), field.type, type)
  })
  return subquery(recoded)
}

/** The types of what a subquery selects, by position. */
export function selectedTypes(value: Subquery): AnyType[] {
  return valuesOf(value.toSubquery().projection.shape).map(({ type }) => type)
}
