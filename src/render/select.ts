import type { Node } from '../ast/expression.js'
import { groupingKeys } from '../ast/grouping.js'
import { cast, keyword } from '../ast/nodes.js'
import { type Projection, valuesOf } from '../ast/projection.js'
import { bareSetOperation, hasTrailingClauses, positionIn } from '../ast/set-operation.js'
import type { Lock, SelectNode, SetOperationNode } from '../ast/statement.js'
import * as pg from '../types/pg.js'
import { checkSortable } from '../types/sql-type.js'
import type { Context } from './context.js'
import { renderClause, renderList, renderOrderBy, share } from './expression.js'
import { renderFrom } from './from.js'

/** The expressions that the server must recognise in more than one clause. */
function keysOf({ distinct, groupBy, orderBy }: SelectNode): readonly Node[] {
  const keys = groupBy.flatMap(groupingKeys)
  if (distinct === true) return keys.concat(orderBy.map(item => item.node))
  return distinct ? keys.concat(distinct) : keys
}

/** The columns for DISTINCT. Nested rows are json, which has no equality, so they go as jsonb. */
function comparableColumns({ columns, shape }: Projection): readonly Node[] {
  const comparable = [...columns]
  for (const { index, type } of valuesOf(shape)) {
    const column = columns[index]
    if (column && type.kind === 'nested') comparable[index] = cast(column, pg.jsonb())
    else checkSortable(type, 'distinct')
  }
  return comparable
}

export function renderSelect(node: SelectNode, context: Context): string {
  const operation = bareSetOperation(node)
  if (operation) {
    const orderBy = node.orderBy.map(item => {
      return { ...item, node: keyword(`${positionIn(node, item.node)}`) }
    })
    return renderSetOperation(operation, context) + renderTail({ ...node, orderBy }, context)
  }

  const { distinct, groupBy, projection } = node
  for (const item of node.from) context.tables.enter(item.table)
  const shared = distinct || groupBy.length > 0 ? share(keysOf(node)) : undefined

  context.shared = shared
  let text = 'SELECT'
  if (distinct === true) text += ' DISTINCT'
  else if (distinct) text += ` DISTINCT ON (${renderList(distinct, context)})`
  const columns = distinct === true ? comparableColumns(projection) : projection.columns
  if (columns.length > 0) text += ` ${renderList(columns, context)}`

  context.shared = undefined
  text += renderFrom(' FROM ', node.from, context) + renderClause(' WHERE ', node.where, context)

  context.shared = shared
  if (groupBy.length > 0) text += ` GROUP BY ${renderList(groupBy, context)}`
  return text + renderClause(' HAVING ', node.having, context) + renderTail(node, context)
}

function renderTail({ orderBy, limit, offset, locks }: SelectNode, context: Context): string {
  let text = orderBy.length > 0 ? ` ${renderOrderBy(orderBy, context)}` : ''
  context.shared = undefined
  text += renderClause(' LIMIT ', limit, context) + renderClause(' OFFSET ', offset, context)
  for (const lock of locks) text += renderLock(lock, context)
  return text
}

function renderLock({ strength, of, wait }: Lock, context: Context): string {
  context.isReadOnly = false
  const tables = of.length > 0 ? ` OF ${of.map(table => context.find(table).alias).join(', ')}` : ''
  return ` FOR ${strength}${tables}${wait ? ` ${wait}` : ''}`
}

export function renderSetOperation(node: SetOperationNode, context: Context): string {
  const operands = node.operands.map(operand => {
    const text = context.renderSubquery(operand)
    return hasTrailingClauses(operand) || bareSetOperation(operand) ? `(${text})` : text
  })
  return operands.join(` ${node.operator} `)
}
