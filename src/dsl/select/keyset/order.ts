// The order in which a keyset reads its pages: the query's own, and then keys that break its ties.
import type { OrderNode } from '../../../ast/expression.js'
import {
  isGrouped,
  isNulledBy,
  ownNodes,
  resultExpressions,
  rolledUpKeys,
} from '../../../ast/grouping.js'
import { call } from '../../../ast/nodes.js'
import type { SelectNode } from '../../../ast/statement.js'
import { isSameNode } from '../../../ast/walk.js'
import { BuildError } from '../../../common/errors.js'
import { checkExpression } from '../../../expr/operand.js'
import { orderNode } from '../../../expr/ordering.js'
import { ModelInfo } from '../../../model/info.js'
import * as pg from '../../../types/pg.js'
import { isSortable } from '../../../types/sql-type.js'
import { typedColumns } from '../../project.js'
import type { Entry, Scope } from '../../source/scope.js'

export interface PagingOrder {
  readonly keys: readonly OrderNode[]
  /** Whether it is certain that no two rows tie. */
  readonly isTotal: boolean
}

function primaryKeyOf({ source, table, nulledBy }: Entry): OrderNode[] {
  if (!(source instanceof ModelInfo)) return []
  const view = source.open(table)
  return source.primaryKey.map(({ key }) => {
    const column = orderNode(checkExpression(view[key], 'keyset'))
    return nulledBy ? { ...column, isNullable: true } : column
  })
}

function tieBreakers(query: SelectNode, { entries }: Scope): PagingOrder {
  const { distinct, projection, rowKeys } = query
  if (distinct === true) {
    const keys = typedColumns(projection).flatMap(key =>
      isSortable(key.type) ? orderNode(key) : [],
    )
    return { keys, isTotal: keys.length === projection.columns.length }
  }
  // The server wants the keys of DISTINCT ON before any others.
  const distinctOn = distinct || []
  const leading = rowKeys.filter(key => distinctOn.some(on => isSameNode(on, key.node)))
  if (query.summary || isGrouped(query)) {
    // These tell a row of totals from a group whose key is null. Grouping sets can still repeat.
    const totals = rolledUpKeys(query).map(key => {
      return orderNode({ node: call('GROUPING', [key]), type: pg.int4, isNullable: false })
    })
    return { keys: [...leading, ...rowKeys, ...totals], isTotal: totals.length === 0 }
  }
  const primaryKeys = entries.map(primaryKeyOf)
  const isTotal = leading.length > 0 || primaryKeys.every(key => key.length > 0)
  return { keys: [...leading, ...primaryKeys.flat()], isTotal }
}

/** A set-returning function gives several rows with the same keys. */
function repeatsRows(query: SelectNode): boolean {
  return ownNodes(resultExpressions(query)).some(node => node.kind === 'call' && node.returnsSet)
}

function extend(query: SelectNode, added: readonly OrderNode[]): OrderNode[] {
  const order = [...query.orderBy]
  // In the direction of the last key, so that one index serves them all.
  const direction = order.at(-1)?.direction
  for (const key of added) {
    if (!order.some(({ node }) => isSameNode(node, key.node))) order.push({ ...key, direction })
  }
  const rolledUp = rolledUpKeys(query)
  return order.map(key => (isNulledBy(rolledUp, key.node) ? { ...key, isNullable: true } : key))
}

/** The order of `after`, which breaks ties only among the rows of a single model. */
export function forwardOrder(query: SelectNode, { entries }: Scope): PagingOrder {
  const isOneTable = entries.length === 1 && !query.distinct && !query.summary && !isGrouped(query)
  const primaryKey = isOneTable ? entries.flatMap(primaryKeyOf) : []
  return { keys: extend(query, primaryKey), isTotal: primaryKey.length > 0 && !repeatsRows(query) }
}

/** The order of `cursor`. It begins with that of `after`. */
export function fullOrder(query: SelectNode, scope: Scope): PagingOrder {
  const { keys, isTotal } = tieBreakers(query, scope)
  return { keys: extend(query, keys), isTotal: isTotal && !repeatsRows(query) }
}

export function checkOrder({ distinct, projection }: SelectNode, { keys }: PagingOrder): void {
  if (keys.length === 0) throw new BuildError('keyset needs an order: call orderBy first.')
  const isSelected = (key: OrderNode): boolean =>
    projection.columns.some(column => isSameNode(column, key.node))
  if (distinct === true && !keys.every(isSelected)) {
    throw new BuildError('A distinct query can be paged only by what it selects.')
  }
}

export function hasNullsLast({ direction, nulls }: OrderNode): boolean {
  return nulls ? nulls === 'LAST' : direction !== 'DESC'
}

export function reversed(key: OrderNode): OrderNode {
  const nulls = key.nulls && (key.nulls === 'LAST' ? 'FIRST' : 'LAST')
  return { ...key, direction: key.direction === 'DESC' ? 'ASC' : 'DESC', nulls }
}
