// A whole select as one value: a scalar, nested rows, or JSON text.
import type { Node } from '../../ast/expression.js'
import { call, keyword, selectNode, subquery } from '../../ast/nodes.js'
import { selectedFor } from '../../ast/origins.js'
import type { SelectNode, StatementNode } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { type Expr, make } from '../../expr/expr.js'
import { count } from '../../expr/functions/aggregates.js'
import type { BaseExpr } from '../../expr/operators/base.js'
import type { NumberExpr } from '../../expr/operators/number.js'
import type { Typed } from '../../expr/typed.js'
import { jsonRowsType } from '../../render/json-rows.js'
import { nestedType } from '../../render/nested.js'
import type { Pg, Scalar } from '../../types/info.js'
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

/** Whether it is what `sql.count` selects, also as a column of a source. The compiler can tell. */
function isCounted(node: Node | undefined): boolean {
  let origin = node
  while (origin?.kind === 'column') origin = selectedFor(origin)[0]
  return origin === COUNT.columns[0]
}

function mayHaveNoRow(select: StatementNode): boolean {
  if (select.kind !== 'select') return true
  const { groupBy, having, limit, offset, where, from } = select
  if (groupBy.length > 0 || having || limit || offset) return true
  if (isCount(select)) return false
  return (
    Boolean(where) ||
    from.some(({ relation, on }) => on || !('query' in relation) || mayHaveNoRow(relation.query))
  )
}

export function scalarOf<Result>(node: SelectNode): Result {
  const { shape } = node.projection
  if (shape.kind !== 'value') {
    throw new BuildError('scalar needs a select of one expression, as in cols(u => u.id).')
  }
  const [column] = node.projection.columns
  if (shape.isNullable || !isCounted(column)) return make(subquery(node), shape.type, true)
  const total = mayHaveNoRow(node)
    ? call('coalesce', [subquery(node), keyword('0')])
    : subquery(node)
  return make(total, shape.type, false)
}

export function nested<Result = Typed>(query: SelectNode, isList: boolean): Result {
  const node: Node = { kind: 'nested', query, isList, format: 'cells' }
  return make(node, nestedType(query.projection, isList), !isList)
}

export function jsonOf(query: SelectNode, isList: boolean): SelectNode {
  const node: Node = { kind: 'nested', query, isList, format: 'objects' }
  return selectNode([], project(make(node, jsonRowsType(query, isList), !isList)))
}
