import type { Node, OrderNode } from '../../ast/expression.js'
import { binary, FALSE, list, logical, NULL, selectFrom, selectNode } from '../../ast/nodes.js'
import { type Projection, valueShape } from '../../ast/projection.js'
import type { SelectNode } from '../../ast/statement.js'
import { isSameNode } from '../../ast/walk.js'
import { BuildError } from '../../common/errors.js'
import { checkOptions } from '../../common/option-checks.js'
import { checkExpression } from '../../expr/operand.js'
import { orderNode } from '../../expr/ordering.js'
import { ModelInfo } from '../../model/info.js'
import { SqlType } from '../../types/sql-type.js'
import { mapProjection, project } from '../project.js'
import type { Scope } from '../source/scope.js'
import { nested } from './as-value.js'
import { decodeCursor, encodeCursor, type Keys } from './cursor.js'
import { rowCountNode } from './paging.js'

/** A page of rows, and the cursor of the next page if there is one. */
export interface KeysetPage<Row> {
  rows: Row[]
  next: string | null
}

/** Which page of a keyset to read. */
export interface KeysetOptions {
  readonly limit: number
  /** The `next` of the page before. Leave it out for the first page. */
  readonly after?: string | null | undefined
}

type KeyedRow = [row: unknown, keys: Keys]

/** The query's order. Where its rows are those of one model, the primary key breaks any tie. */
function totalOrder(query: SelectNode, { entries }: Scope): OrderNode[] {
  const order = [...query.orderBy]
  const [entry] = entries
  const isGrouped = query.distinct || query.groupBy.length > 0
  if (entry?.source instanceof ModelInfo && entries.length === 1 && !isGrouped) {
    const view = entry.source.open(entry.table)
    for (const { key } of entry.source.primaryKey) {
      const column = orderNode(checkExpression(view[key], 'keyset'), order.at(-1)?.direction)
      if (!order.some(({ node }) => isSameNode(node, column.node))) order.push(column)
    }
  }
  if (order.length === 0) throw new BuildError('keyset needs an order: call orderBy first.')

  const isSelected = (key: OrderNode): boolean =>
    query.projection.columns.some(column => isSameNode(column, key.node))
  if (query.distinct === true && !order.every(isSelected)) {
    throw new BuildError('A distinct query can be paged only by what it selects.')
  }
  return order
}

/** Selects each sort key after the row. As the server's own text, it keeps every microsecond. */
function withKeys({ columns, shape }: Projection, order: readonly OrderNode[]): Projection {
  const keys = order.map(({ type }, index) => {
    const asText = new SqlType({ ...type.definition, decode: text => text })
    return valueShape(columns.length + index, asText, true)
  })
  return {
    columns: [...columns, ...order.map(key => key.node)],
    shape: { kind: 'tuple', fields: [shape, { kind: 'tuple', fields: keys }] },
  }
}

function boundOf({ type }: OrderNode, text: string | null | undefined): Node {
  if (typeof text !== 'string') return NULL
  return { kind: 'value', type, value: text, text, needsCast: false }
}

function pastOperator(key: OrderNode): string {
  return key.direction === 'DESC' ? '<' : '>'
}

/** The rows that sort after `bound` by this key alone. */
function isPast(key: OrderNode, bound: Node, orEqual = ''): Node {
  const hasNullsLast = key.nulls ? key.nulls === 'LAST' : key.direction !== 'DESC'
  if (bound === NULL) return hasNullsLast ? FALSE : binary(key.node, 'IS NOT', NULL)
  const past = binary(key.node, pastOperator(key) + orEqual, bound)
  return key.isNullable && hasNullsLast ? logical('OR', [past, binary(key.node, 'IS', NULL)]) : past
}

function isAfter(order: readonly OrderNode[], keys: Keys): Node {
  const steps = order.map((key, index) => ({ key, bound: boundOf(key, keys[index]) }))
  const [first] = steps
  if (!first) return FALSE

  // A row comparison is the form that an index serves best.
  const operator = pastOperator(first.key)
  if (order.every(key => !key.isNullable && pastOperator(key) === operator)) {
    return binary(list(order.map(key => key.node)), operator, list(steps.map(step => step.bound)))
  }
  const after = steps.reduceRight<Node>((rest, { key, bound }) => {
    if (rest === FALSE) return isPast(key, bound)
    const isTied = binary(key.node, bound === NULL ? 'IS' : '=', bound)
    return logical('OR', [isPast(key, bound), logical('AND', [isTied, rest])])
  }, FALSE)
  // The first key's own bound adds nothing, but lets an index skip the earlier pages.
  return first.bound === NULL ? after : logical('AND', [isPast(first.key, first.bound, '='), after])
}

function toPage(
  found: KeyedRow[],
  limit: number,
  order: readonly OrderNode[],
): KeysetPage<unknown> {
  const rows = found.slice(0, limit).map(([row]) => row)
  const [last, following] = found.slice(limit - 1).map(([, keys]) => encodeCursor(order, keys))
  if (last === undefined || following === undefined) return { rows, next: null }
  if (last === following) {
    throw new BuildError(
      'Two rows tie in this order, so the next page would skip one. End orderBy with a unique key.',
    )
  }
  return { rows, next: last }
}

export function keysetOf(query: SelectNode, scope: Scope, options: KeysetOptions): SelectNode {
  checkOptions(options, ['limit', 'after'], 'keyset')
  const { limit, after } = options
  if (!Number.isInteger(limit) || limit < 1) {
    throw new BuildError('The limit of keyset must be a whole number, 1 or more.')
  }
  const order = totalOrder(query, scope)

  // The cursor filters from outside, so that it applies after groups, windows and DISTINCT ON.
  const needsOwnOrder = Array.isArray(query.distinct) || query.limit || query.offset
  const projection = withKeys(query.projection, order)
  const keyed = selectFrom(
    { ...query, projection, orderBy: needsOwnOrder ? order : [] },
    projection,
  )
  const keyColumns = keyed.projection.columns.slice(-order.length)
  const orderBy = order.map((key, index) => ({ ...key, node: keyColumns[index] ?? key.node }))
  const isFirst = after === undefined || after === null
  const where = isFirst ? undefined : isAfter(orderBy, decodeCursor(order, after))

  // One row more than asked for tells if there is a next page.
  const rows = nested({ ...keyed, where, orderBy, limit: rowCountNode(limit + 1, 'limit') }, true)
  const page = mapProjection(project(rows), (found: KeyedRow[]) => toPage(found, limit, order))
  return selectNode([], page)
}
