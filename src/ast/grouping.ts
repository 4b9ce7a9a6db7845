import type { Node } from './expression.js'
import type { SelectNode, StatementNode } from './statement.js'
import { isSameNode, nodesIn } from './walk.js'

const SET_FORMS = ['ROLLUP', 'CUBE', 'GROUPING SETS']

/** Calls whose result is not null just because an argument is. */
const absorbsNull = /^GROUPING$|^concat|^num_|^array_(?:ap|pre)pend|^array_fill|_build_|range$/
/** Calls that are null only if all of their arguments are. */
const skipsNulls = /^(?:coalesce|greatest|least)$/
/** Calls that only their first argument makes null. */
const followsFirst = /^array_(?:remove|replace|position)|^concat_ws/

function isSetForm(node: Node): boolean {
  return node.kind === 'call' && SET_FORMS.includes(node.name)
}

/** The keys in an item of GROUP BY, which may be a list or a set of lists. */
export function groupingKeys(node: Node): readonly Node[] {
  if (node.kind !== 'call' || (node.name !== '' && !isSetForm(node))) return [node]
  // Raw SQL stands in parentheses, as a list does.
  return node.name === '' && node.args[0]?.kind === 'raw' ? [node] : node.args.flatMap(groupingKeys)
}

/** The nodes of these expressions, without those of their subqueries. */
export function ownNodes(expressions: readonly Node[]): (Node | StatementNode)[] {
  const computed = expressions.filter(node => node.kind !== 'column')
  return computed.length > 0 ? nodesIn(computed, node => node.kind !== 'select') : []
}

export function isAggregate(node: Node | StatementNode): boolean {
  return node.kind === 'aggregate' && !node.over
}

/** What a select works out for each row that it gives. */
export function resultExpressions({ projection, orderBy }: SelectNode): Node[] {
  return [...projection.columns, ...orderBy.map(key => key.node)]
}

/** What is to be checked of an expression that has passed through a map, given the keys around it. */
export const keyChecks = new WeakMap<object, (keys: readonly Node[]) => void>()

/** Whether a select gives groups: those of its keys, or else a single one of all rows. */
export function isGrouped(select: SelectNode): boolean {
  if (select.groupBy.length > 0 || select.having) return true
  return ownNodes(resultExpressions(select)).some(isAggregate)
}

/** The keys that a rollup, a cube or a grouping set makes null in its rows of totals. */
export function rolledUpKeys({ groupBy }: SelectNode): readonly Node[] {
  return groupBy
    .filter(isSetForm)
    .flatMap(groupingKeys)
    .filter(key => !groupBy.some(plain => isSameNode(plain, key)))
}

function nullableParts(node: Node): readonly (Node | undefined)[] {
  switch (node.kind) {
    case 'binary':
      return node.operator.startsWith('IS') ? [] : [node.left, node.right]
    case 'logical':
      return node.operands
    case 'prefix':
    case 'cast':
      return [node.operand]
    case 'between':
      return [node.operand, node.low, node.high]
    case 'case':
      return [...node.branches.map(branch => branch.result), node.otherwise]
    case 'call':
      if (followsFirst.test(node.name)) return [node.args[0]]
      return absorbsNull.test(node.name) ? [] : node.args
    default:
      return []
  }
}

function readsRows(node: Node): boolean {
  return node.kind === 'aggregate' ? node.name !== 'count' : node.kind === 'subquery'
}

/** Whether an expression may be null where these keys are: through them, or else through its rows. */
export function isNulledBy(keys: readonly Node[], node: Node | undefined, orRows = false): boolean {
  if (!node || keys.length === 0) return false
  if (keys.some(key => isSameNode(key, node)) || (orRows && readsRows(node))) return true
  const isNulled = nullableParts(node).some(part => isNulledBy(keys, part, orRows))
  if (node.kind !== 'call' || !skipsNulls.test(node.name)) return isNulled
  return isNulled && node.args.every(part => part.kind === 'column' || isNulledBy(keys, part, true))
}
