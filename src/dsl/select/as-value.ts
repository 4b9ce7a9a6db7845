// A whole select as one value: a scalar, nested rows, or JSON text.
import type { Node } from '../../ast/expression.js'
import { call, keyword, selectNode, subquery } from '../../ast/nodes.js'
import type { SelectNode } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { type Expr, make } from '../../expr/expr.js'
import { count } from '../../expr/functions/aggregates.js'
import type { BaseExpr } from '../../expr/operators/base.js'
import type { NumberExpr } from '../../expr/operators/number.js'
import type { Typed } from '../../expr/typed.js'
import { nestedType } from '../../render/nested.js'
import type { Pg, Scalar } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import type { Problem } from '../plan.js'
import { project } from '../project.js'

/** What `sql.count` selects. As a scalar subquery it is never null. */
export interface Counted extends NumberExpr<Pg['int8AsNumber'], never> {
  readonly '~counted': true
}

export type ScalarOf<View> = View extends Counted
  ? Expr<Pg['int8AsNumber']>
  : View extends Typed
    ? Expr<View['~type'], null>
    : Problem<'scalar needs a select of one expression, as in cols(u => u.id)'>

export type Nested<Value, N extends null> = BaseExpr<Scalar<'nested', Value>, N>

/** The projection of `sql.count`. */
export const COUNT = project(count())

export function isCount(node: SelectNode): boolean {
  return node.projection === COUNT
}

export function scalarOf<Result>(node: SelectNode): Result {
  const { shape } = node.projection
  if (shape.kind !== 'value') {
    throw new BuildError('scalar needs a select of one expression, as in cols(u => u.id).')
  }
  if (!isCount(node)) return make(subquery(node), shape.type, true)
  const mayHaveNoRow = node.groupBy.length > 0 || node.having || node.limit || node.offset
  const total = mayHaveNoRow ? call('coalesce', [subquery(node), keyword('0')]) : subquery(node)
  return make(total, shape.type, false)
}

export function nested<Result = Typed>(query: SelectNode, isList: boolean): Result {
  const node: Node = { kind: 'nested', query, isList, format: 'cells' }
  return make(node, nestedType(query.projection, isList), !isList)
}

export function jsonOf(query: SelectNode, isList: boolean): SelectNode {
  const node: Node = { kind: 'nested', query, isList, format: 'objects' }
  return selectNode([], project(make(node, pg.text, !isList)))
}
