import type { Node } from '../ast/expression.js'
import { groupingKeys } from '../ast/grouping.js'
import { keyword } from '../ast/nodes.js'
import { bareSetOperation, hasTrailingClauses, positionIn } from '../ast/set-operation.js'
import type { Lock, SelectNode, SetOperationNode } from '../ast/statement.js'
import type { Context } from './context.js'
import { renderClause, renderList, renderOrderBy, share } from './expression.js'
import { renderFrom } from './from.js'

/** The expressions that the server must recognise in more than one clause. */
function keysOf({ distinct, groupBy, orderBy }: SelectNode): readonly Node[] {
  const keys = groupBy.flatMap(groupingKeys)
  if (distinct === true) return keys.concat(orderBy.map(item => item.node))
  return distinct ? keys.concat(distinct) : keys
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
  if (projection.columns.length > 0) text += ` ${renderList(projection.columns, context)}`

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
