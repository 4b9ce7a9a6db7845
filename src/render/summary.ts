// A summary is one SELECT, unless a subquery uses its keys or aggregates. There the server knows a
// computed key no more, and takes count(*) for the subquery's own. Nor does it allow an aggregate in
// a window's FILTER. So it then becomes a source.
import type { Node } from '../ast/expression.js'
import { isAggregate, isGrouped, ownNodes, resultExpressions } from '../ast/grouping.js'
import { list, NO_COLUMNS, selectFrom, selectNode, withColumns } from '../ast/nodes.js'
import type { SelectNode, StatementNode } from '../ast/statement.js'
import { nodesIn, replaceParts } from '../ast/walk.js'

function isPerGroup(part: Node | StatementNode): part is Node {
  return isAggregate(part) || (part.kind === 'call' && part.name === 'GROUPING')
}

export function lowerSummary(node: SelectNode, summary: readonly Node[]): SelectNode {
  const { distinct, having, orderBy, projection } = node
  const own = new Set<unknown>(summary)
  const clauses = resultExpressions(node).concat(
    having ?? [],
    Array.isArray(distinct) ? distinct : [],
  )
  const parts = nodesIn(clauses, part => !own.has(part) && part.kind !== 'select')

  const inner = nodesIn(parts.filter(part => part.kind === 'select'))
  const filters = parts.flatMap(
    part => (part.kind === 'aggregate' && part.over && part.filter) || [],
  )
  const isHidden = inner.some(part => own.has(part) && part.kind !== 'column')
  if (!isHidden && !ownNodes(filters).some(isPerGroup)) {
    // With no key, and no aggregate selected, it would give a row for each row.
    return isGrouped(node) ? node : { ...node, groupBy: [list([])] }
  }

  const expressions = [...new Set([...summary, ...parts.filter(isPerGroup)])]
  const { where, groupBy } = node
  const grouped = withColumns({ ...selectNode(node.from, NO_COLUMNS), where, groupBy }, expressions)
  const source = selectFrom(grouped, grouped.projection)
  const columns = new Map(
    source.projection.columns.map((column, at) => [expressions[at] ?? column, column]),
  )
  const outer = replaceParts({ distinct, where: having, orderBy, projection }, columns)
  return { ...node, ...outer, from: source.from, groupBy: [], having: undefined }
}
