import type { LogicalNode, Node } from './expression.js'

/** The operands of a chain of ANDs or ORs, found without recursion: a chain can be very long. */
export function flatten(node: LogicalNode): readonly Node[] {
  if (node.operands.every(operand => operand.kind !== 'logical')) return node.operands
  const operands: Node[] = []
  const pending: Node[] = [node]
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind === 'logical' && next.operator === node.operator) {
      for (const operand of next.operands) pending.push(operand)
    } else {
      operands.push(next)
    }
  }
  return operands.reverse()
}

/** Whether a subquery was to be filtered, and every one of its conditions was absent. */
function hasLostFilter(node: Node): boolean {
  if (node.kind !== 'subquery' || node.query.kind !== 'select') return false
  const { where, hadEmptyFilter, limit } = node.query
  return !limit && (where ? isEmptyFilter(where) : hadEmptyFilter)
}

/** What a condition comes to, if that is settled by lists of conditions that are empty. */
function outcomeOf(node: Node): boolean | undefined {
  if (node.kind === 'logical') {
    // One false operand settles an AND, and one true operand an OR.
    const settling = node.operator === 'OR'
    const outcomes = flatten(node).map(outcomeOf)
    if (outcomes.includes(settling)) return settling
    return outcomes.includes(undefined) ? undefined : !settling
  }
  if (node.kind === 'prefix') {
    const outcome = outcomeOf(node.operand)
    return outcome === undefined ? outcome : !outcome
  }
  if (node.kind === 'binary' && node.operator === 'IN')
    return hasLostFilter(node.right) || undefined
  const rows = node.kind === 'binary' && node.operator === '=' ? node.right : node
  return (rows.kind === 'subquery' && rows.prefix !== '' && hasLostFilter(rows)) || undefined
}

/** Whether a filter is left with no condition, so that it lets every row through. */
export function isEmptyFilter(filter: Node | undefined): boolean {
  return !filter || outcomeOf(filter) === true
}
