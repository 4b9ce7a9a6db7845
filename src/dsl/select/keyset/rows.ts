// The selects that read the rows of one page, each with its sort keys.
import type { Node, OrderNode } from '../../../ast/expression.js'
import { conjoin, logical, NO_COLUMNS, selectFrom } from '../../../ast/nodes.js'
import { type Projection, valueShape } from '../../../ast/projection.js'
import type { SelectNode } from '../../../ast/statement.js'
import * as pg from '../../../types/pg.js'
import { type AnyType, SqlType } from '../../../types/sql-type.js'
import { rowCountNode } from '../paging.js'
import type { Keys, Position } from './cursor.js'
import { reversed } from './order.js'
import { isAfter, stretchesAfter } from './seek.js'

/** What those selects give. Rows that tie have one rank, where it was asked for. */
export type KeyedRow = [row: unknown, keys: Keys, rank?: number]

/** As the server's own text, a key keeps every microsecond. */
function asText({ name, kind, family, encode }: AnyType): AnyType {
  return new SqlType({ name, kind, family, encode, decode: text => text })
}

function withKeys({ columns, shape }: Projection, order: readonly OrderNode[]): Projection {
  const keys = order.map(({ type }, index) =>
    valueShape(columns.length + index, asText(type), true),
  )
  return {
    columns: [...columns, ...order.map(key => key.node)],
    shape: { kind: 'tuple', fields: [shape, { kind: 'tuple', fields: keys }] },
  }
}

/** The order, by the key columns that end a select's projection. */
function byKeyColumns({ projection }: SelectNode, order: readonly OrderNode[]): OrderNode[] {
  const columns = projection.columns.slice(-order.length)
  return order.map((key, index) => ({ ...key, node: columns[index] ?? key.node }))
}

/** Whether the order decides which rows the query has. */
function picksByOrder({ distinct, limit, offset }: SelectNode): boolean {
  return Array.isArray(distinct) || Boolean(limit || offset)
}

/** Whether a page has to lock its own rows, where the query would lock all of them. */
export function locksRows(query: SelectNode): boolean {
  return query.locks.length > 0 && !picksByOrder(query)
}

/** The query with its keys, sorted, in a select to which a cursor's condition can be added. */
function keyed(query: SelectNode, order: readonly OrderNode[]): SelectNode {
  const projection = withKeys(query.projection, order)
  // A lock takes the rows that its own select gives, so the limit has to be in that one.
  if (locksRows(query)) return { ...query, projection, orderBy: order }

  // Otherwise the cursor filters from outside, to apply after groups, windows and DISTINCT ON.
  const orderBy = query.withTies ? query.orderBy : order
  const inner = { ...query, projection, orderBy: picksByOrder(query) ? orderBy : [] }
  const outer = selectFrom(inner, projection)
  return { ...outer, orderBy: byKeyColumns(outer, order) }
}

function cut(select: SelectNode, condition: Node | undefined, count: number): SelectNode {
  return { ...select, where: conjoin(select.where, condition), limit: rowCountNode(count, 'limit') }
}

/** The rows after these keys, in one scan. */
export function rowsAfter(
  query: SelectNode,
  order: readonly OrderNode[],
  keys: Keys | undefined,
  count: number,
): SelectNode {
  const sorted = keyed(query, order)
  return cut(sorted, keys && isAfter(sorted.orderBy, keys), count)
}

export function isBackwards(position: Position | undefined): boolean {
  return position?.side.startsWith('<') ?? false
}

/** The rows on one side of a position, the nearest first, with a scan for each stretch. */
export function rowsFrom(
  query: SelectNode,
  order: readonly OrderNode[],
  position: Position | undefined,
  count: number,
): SelectNode {
  let sorted = keyed(query, order)
  if (!position) return cut(sorted, undefined, count)
  if (isBackwards(position)) sorted = { ...sorted, orderBy: sorted.orderBy.map(reversed) }

  const stretches = stretchesAfter(sorted.orderBy, position.keys, position.side.endsWith('='))
  // Such a query is worked out whole for each scan, so it gets just one.
  const isCostly = query.distinct || query.groupBy.length > 0 || picksByOrder(query)
  if (isCostly || stretches.length === 1) return cut(sorted, logical('OR', stretches), count)

  // Each is a select from a select, as a lock cannot stand in a UNION's own operand.
  const { projection } = sorted
  const operands = stretches.map(stretch => selectFrom(cut(sorted, stretch, count), projection))
  const all = selectFrom({ kind: 'setOperation', operator: 'UNION ALL', operands }, projection)
  // Unsorted, the union is read in turn and only up to the limit, so it locks no more than that.
  const orderBy = locksRows(query) ? [] : byKeyColumns(all, sorted.orderBy)
  return cut({ ...all, orderBy }, undefined, count)
}

/** The same query with no columns and no locks, to look past the end of a locked page. */
export function lookAhead(query: SelectNode): SelectNode {
  return { ...query, projection: NO_COLUMNS, locks: [] }
}

/** Adds each row's rank, by which the server itself says which rows tie. */
export function ranked(rows: SelectNode): SelectNode {
  const outer = selectFrom(rows, rows.projection)
  const { columns, shape } = outer.projection
  const orderBy = byKeyColumns(outer, rows.orderBy)
  const over = { partitionBy: [], orderBy, frame: undefined }
  const fields = 'fields' in shape ? shape.fields : []
  const projection: Projection = {
    columns: [...columns, { kind: 'aggregate', name: 'rank', args: [], over }],
    shape: { kind: 'tuple', fields: [...fields, valueShape(columns.length, pg.int4, false)] },
  }
  return { ...outer, projection, orderBy }
}
