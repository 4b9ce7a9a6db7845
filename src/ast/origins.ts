// Where the value of an expression comes from, through all that only hands a value on.
import type { ColumnNode, Node } from './expression.js'
import { selectFrom } from './nodes.js'
import { operandsOf } from './set-operation.js'
import type { ListColumn, SelectNode, StatementNode } from './statement.js'
import { isSameNode, nodesIn } from './walk.js'

type Rewrite = (node: Node) => Node

const givesAnArgument = /^(?:coalesce|greatest|least|ANY|ALL)$/
const givesItsFirst = /^(?:nullif|min|max|array_agg|lag|lead|(?:first|last|nth)_value)$/

function partsOf(node: Node): Node[] {
  return [...nodesIn(node)].filter(
    part => part.kind === 'column' || part.kind === 'value' || part.kind === 'placeholder',
  )
}

/** Only `lag` and `lead` have a third argument, which stands in for the first. */
function withFirst(nodes: readonly Node[], rewrite: Rewrite): Node[] {
  return nodes.map((node, index) => (index === 1 ? node : rewrite(node)))
}

/**
 * Whether these columns drop one that the select's GROUP BY or DISTINCT has to find again. The new
 * ones then belong in a select around it.
 */
export function losesKey(select: SelectNode, columns: readonly Node[]): boolean {
  const sorted = select.distinct === true ? select.orderBy.map(key => key.node) : []
  const keys = [...select.groupBy, ...sorted]
  if (keys.length === 0) return false
  const kept = new Set(columns)
  const dropped = select.projection.columns.filter(column => !kept.has(column)).flatMap(partsOf)
  return keys.flatMap(partsOf).some(key => dropped.some(part => isSameNode(part, key)))
}

export function withRewrittenColumns(
  select: SelectNode,
  rewrite: (column: Node, index: number) => Node,
): SelectNode {
  const { projection } = select
  const columns = projection.columns.map(rewrite)
  if (losesKey(select, columns))
    return withRewrittenColumns(selectFrom(select, projection), rewrite)
  return { ...select, projection: { columns, shape: projection.shape } }
}

/** Rewrites the parts whose values a node hands on. Nothing, if it makes a value of its own. */
export function withRewrittenResults(node: Node, rewrite: Rewrite): Node | undefined {
  switch (node.kind) {
    case 'call':
    case 'aggregate':
      if (givesAnArgument.test(node.name)) return { ...node, args: node.args.map(rewrite) }
      if (givesItsFirst.test(node.name)) return { ...node, args: withFirst(node.args, rewrite) }
      return undefined
    case 'case': {
      const branches = node.branches.map(({ when, result }) => ({ when, result: rewrite(result) }))
      return { ...node, branches, otherwise: node.otherwise && rewrite(node.otherwise) }
    }
    case 'array':
      return { ...node, items: node.items.map(rewrite) }
    case 'subscript':
      return { ...node, operand: rewrite(node.operand) }
    case 'cast':
      // A cast that the user wrote says that the value is another one.
      return node.keepsModifier ? undefined : { ...node, operand: rewrite(node.operand) }
    case 'subquery':
      if (node.query.kind !== 'select' || node.prefix.includes('EXISTS')) return undefined
      return { ...node, query: withRewrittenColumns(node.query, rewrite) }
    default:
      return undefined
  }
}

function columnAt(query: StatementNode, index: number): (Node | undefined)[] {
  if (query.kind === 'select') return [query.projection.columns[index]]
  if (query.kind === 'values') return query.rows.map(row => row[index])
  if (query.kind === 'raw') return [query]
  if (query.kind === 'setOperation') return operandsOf(query).flatMap(side => columnAt(side, index))
  return [query.returning?.columns[index]]
}

/** The column of a list of rows that a column is, if it is one. */
export function listColumnOf({ table: { relation }, name }: ColumnNode): ListColumn | undefined {
  if (relation?.kind !== 'subquery') return undefined
  return relation.list?.find(column => column.quotedName === name)
}

/** What a subquery, a WITH query or a function selects for one of its columns. None for a table. */
export function selectedFor(column: ColumnNode): Node[] {
  const { relation } = column.table
  const listed = listColumnOf(column)
  if (listed) return [listed.array]
  if (!relation || !('columns' in relation)) return []
  const index = relation.columns.indexOf(column.name)
  if (relation.kind !== 'function')
    return columnAt(relation.query, index).flatMap(node => node ?? [])
  const { call } = relation
  return [(call.kind === 'call' && call.name === 'unnest' && call.args[index]) || call]
}

/** The parameters, the columns of tables and the computed values that an expression can be. */
export function originsOf(node: Node): Node[] {
  const origins: Node[] = []
  // A set's loop also reaches what is added on the way.
  const found = new Set([node])
  const follow: Rewrite = next => {
    found.add(next)
    return next
  }
  for (const next of found) {
    const isHandedOn =
      next.kind === 'column'
        ? selectedFor(next).map(follow).length > 0
        : withRewrittenResults(next, follow)
    if (!isHandedOn) origins.push(next)
  }
  return origins
}

/** Every node that has a part in an expression's value, also behind the columns of its sources. */
export function ingredientsOf(node: Node): (Node | StatementNode)[] {
  const roots = new Set([node])
  const ingredients = new Set<Node | StatementNode>()
  const enters = (part: Node | StatementNode): boolean => {
    if (ingredients.has(part)) return false
    if (part.kind === 'column') for (const behind of selectedFor(part)) roots.add(behind)
    if (part.kind !== 'subquery' || !('prefix' in part)) return true
    // Of a subquery, only what it selects counts.
    for (const behind of columnAt(part.query, 0)) if (behind) roots.add(behind)
    return false
  }
  for (const root of roots) for (const part of nodesIn(root, enters)) ingredients.add(part)
  return [...ingredients]
}
