import type { StatementNode } from '../ast/statement.js'
import { checkDepth } from '../common/limits.js'
import type { Context } from './context.js'
import { renderCteReference, renderWithCtes } from './cte.js'
import { renderList, renderRaw } from './expression.js'
import { renderSelect, renderSetOperation } from './select.js'
import { renderWrite } from './write.js'

/** Renders a statement at any depth, without parentheses, and leaves the scope as it found it. */
export function renderSubquery(node: StatementNode, context: Context): string {
  if (!context.hoisted && node.kind !== 'raw') return renderWithCtes(node, context)

  checkDepth(++context.depth)
  const { schema, shared, sets, isInAggregate } = context
  const tableCount = context.tables.count
  context.shared = undefined
  context.sets = undefined
  context.isInAggregate = false
  if ('ctes' in node) {
    context.schema = node.schema ?? schema
    for (const cte of node.ctes) renderCteReference(cte, context)
  }
  const text = renderBody(node, context)
  context.tables.leaveUntil(tableCount)
  context.schema = schema
  context.shared = shared
  context.sets = sets
  context.isInAggregate = isInAggregate
  context.depth--
  return text
}

function renderBody(node: StatementNode, context: Context): string {
  switch (node.kind) {
    case 'select':
      return renderSelect(node, context)
    case 'setOperation':
      return renderSetOperation(node, context)
    case 'values':
      return `VALUES ${node.rows.map(row => `(${renderList(row, context)})`).join(', ')}`
    case 'raw':
      return renderRaw(node, context)
    default:
      return renderWrite(node, context)
  }
}
