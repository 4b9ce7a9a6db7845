import type { Node } from './expression.js'
import type { SelectNode, SetOperationNode } from './statement.js'

/** The 1-based position of a column in the subquery that a select reads, or 0. */
export function positionIn(select: SelectNode, node: Node): number {
  const [item] = select.from
  if (item?.relation.kind !== 'subquery') return 0
  if (node.kind !== 'column' || node.table !== item.table) return 0
  return item.relation.columns.indexOf(node.name) + 1
}

/**
 * A set operation is built as a select from it, so that every clause works on its result. This
 * finds the operation again in a select that at most sorts it by its columns and cuts it.
 */
export function bareSetOperation(select: SelectNode): SetOperationNode | undefined {
  const relation = select.from[0]?.relation
  if (relation?.kind !== 'subquery' || relation.query.kind !== 'setOperation') return undefined
  if (select.where || select.having || select.distinct) return undefined
  if (select.from.length + select.groupBy.length + select.locks.length > 1) return undefined

  const { columns } = select.projection
  const isUnchanged =
    columns.length === relation.columns.length &&
    columns.every((column, index) => positionIn(select, column) === index + 1) &&
    select.orderBy.every(({ node }) => positionIn(select, node) > 0)
  return isUnchanged ? relation.query : undefined
}

/** Whether a select has a clause that would, without parentheses, apply to a whole UNION. */
export function hasTrailingClauses(select: SelectNode): boolean {
  return Boolean(select.limit || select.offset || select.orderBy.length || select.locks.length)
}

const OPERANDS_PER_NODE = 64

export function operandsOf(operation: SetOperationNode): SelectNode[] {
  const parts: (readonly SelectNode[])[] = []
  for (let part: SetOperationNode | undefined = operation; part; part = part.earlier) {
    parts.push(part.operands)
  }
  return parts.reverse().flat()
}

export function withOperand(operation: SetOperationNode, operand: SelectNode): SetOperationNode {
  const { kind, operator, earlier, operands } = operation
  if (operands.length < OPERANDS_PER_NODE)
    return { kind, operator, earlier, operands: [...operands, operand] }
  return { kind, operator, earlier: operation, operands: [operand] }
}
