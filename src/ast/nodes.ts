// Constructors for the nodes that many places build.
import type { AnyType } from '../types/sql-type.js'
import { type ColumnNode, type Node, type SubqueryNode, TableRef } from './expression.js'
import { columnNames, type Projection } from './projection.js'
import type { FromItem, JoinType, Relation, SelectNode, StatementNode } from './statement.js'

export function keyword(sql: string): Node {
  return { kind: 'keyword', sql }
}

export const NULL = keyword('NULL')
export const TRUE = keyword('TRUE')
export const FALSE = keyword('FALSE')
export const DEFAULT = keyword('DEFAULT')

export function literal(text: string): Node {
  return { kind: 'literal', text }
}

export function columnNode(table: TableRef, name: string, label = name): ColumnNode {
  return { kind: 'column', table, name, label }
}

export function binary(left: Node, operator: string, right: Node): Node {
  return { kind: 'binary', operator, left, right }
}

export function logical(operator: 'AND' | 'OR', operands: readonly Node[]): Node {
  return { kind: 'logical', operator, operands }
}

/** Adds a condition to a filter, in constant time. The renderer flattens the chain. */
export function conjoin(filter: Node | undefined, condition: Node | undefined): Node | undefined {
  return filter && condition ? logical('AND', [filter, condition]) : (filter ?? condition)
}

export function call(name: string, args: readonly Node[]): Node {
  return { kind: 'call', name, args }
}

/** `(a, b)`: a row, a list for IN, or parentheses around one node. */
export function list(items: readonly Node[]): Node {
  return call('', items)
}

export function cast(operand: Node, type: AnyType, keepsModifier = false): Node {
  return { kind: 'cast', operand, type, keepsModifier }
}

export function subquery(query: StatementNode, prefix: SubqueryNode['prefix'] = ''): Node {
  return { kind: 'subquery', prefix, query }
}

/** True for a table's row that an outer join matched, even one whose columns are all null. */
export function isMatched(table: TableRef): Node {
  return binary(columnNode(table, '*'), 'IS DISTINCT FROM', NULL)
}

export function fromItem(relation: Relation, table: TableRef, join?: JoinType): FromItem {
  return { relation, table, join, isLateral: false, on: undefined }
}

const NONE: readonly never[] = []

export const NO_COLUMNS: Projection = { columns: NONE, shape: { kind: 'tuple', fields: NONE } }

export function selectNode(from: readonly FromItem[], projection: Projection): SelectNode {
  return {
    kind: 'select',
    ctes: NONE,
    schema: undefined,
    distinct: false,
    projection,
    from,
    where: undefined,
    groupBy: NONE,
    having: undefined,
    orderBy: NONE,
    limit: undefined,
    withTies: false,
    offset: undefined,
    locks: NONE,
    rowKeys: NONE,
    hadEmptyFilter: false,
    summary: undefined,
  }
}

/** A select that is still being put together. */
export type SelectDraft = { -readonly [K in keyof SelectNode]: SelectNode[K] }

/** Every clause copies its select, and a spread would take several times as long as this. */
export function copySelect(node: SelectNode): SelectDraft {
  return {
    kind: 'select',
    ctes: node.ctes,
    schema: node.schema,
    distinct: node.distinct,
    projection: node.projection,
    from: node.from,
    where: node.where,
    groupBy: node.groupBy,
    having: node.having,
    orderBy: node.orderBy,
    limit: node.limit,
    withTies: node.withTies,
    offset: node.offset,
    locks: node.locks,
    rowKeys: node.rowKeys,
    hadEmptyFilter: node.hadEmptyFilter,
    summary: node.summary,
  }
}

/** A select of all that `query` gives, to which outer clauses can be added. */
export function selectFrom(query: StatementNode, projection: Projection): SelectNode {
  const names = columnNames(projection)
  const relation: Relation = { kind: 'subquery', query, columns: names }
  const table = new TableRef('"subquery"', relation)
  const from = fromItem(relation, table)
  const columns = names.map(name => columnNode(table, name))
  return selectNode([from], { columns, shape: projection.shape })
}

/** The select with these columns, where nothing needs the shape of its rows. */
export function withColumns(select: SelectNode, columns: readonly Node[]): SelectNode {
  const node = copySelect(select)
  node.projection = { columns, shape: NO_COLUMNS.shape }
  return node
}
