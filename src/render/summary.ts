// A summary is one SELECT, unless a subquery uses its keys or aggregates. There the server knows a
// computed key no more, and takes count(*) for the subquery's own. So it then becomes a source.
import type { Node } from '../ast/expression.js'
import { isAggregate, isGrouped, resultExpressions } from '../ast/grouping.js'
import { list, NO_COLUMNS, selectFrom, selectNode, withColumns } from '../ast/nodes.js'
import type { SelectNode } from '../ast/statement.js'
import { nodesIn, replaceParts } from '../ast/walk.js'

export function lowerSummary(node: SelectNode, summary: readonly Node[]): SelectNode {
  const { distinct, having, orderBy, projection } = node
  const own = new Set<unknown>(summary)
  const clauses = resultExpressions(node).concat(
    having ?? [],
    Array.isArray(distinct) ? distinct : [],
  )
  const parts = nodesIn(clauses, part => !own.has(part) && part.kind !== 'select')

  const inner = nodesIn(parts.filter(part => part.kind === 'select'))
  if (!inner.some(part => own.has(part) && part.kind !== 'column')) {
    // With no key, and no aggregate selected, it would give a row for each row.
    return isGrouped(node) ? node : { ...node, groupBy: [list([])] }
  }

  const isPerGroup = (part: (typeof parts)[number]): part is Node =>
    isAggregate(part) || (part.kind === 'call' && part.name === 'GROUPING')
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
