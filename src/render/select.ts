import type { Node } from '../ast/expression.js'
import { groupingKeys, isAggregate, keyChecks, resultExpressions } from '../ast/grouping.js'
import { cast, keyword, list } from '../ast/nodes.js'
import { type Projection, valuesOf } from '../ast/projection.js'
import {
  bareSetOperation,
  hasTrailingClauses,
  operandsOf,
  positionIn,
} from '../ast/set-operation.js'
import type { Lock, SelectNode, SetOperationNode } from '../ast/statement.js'
import { isSameNode, nodesIn } from '../ast/walk.js'
import { BuildError } from '../common/errors.js'
import { MAX_OPERANDS } from '../common/limits.js'
import * as pg from '../types/pg.js'
import { checkSortable } from '../types/sql-type.js'
import type { Context, SharedExpression } from './context.js'
import { renderClause, renderList, renderOrderBy, share } from './expression.js'
import { renderFrom } from './from.js'
import { lowerSummary } from './summary.js'

/** Shares the expressions that the server must recognise in more than one clause. */
function shareKeys(select: SelectNode): SharedExpression[] | undefined {
  const { distinct, groupBy, orderBy, having } = select
  const keys = groupBy.flatMap(groupingKeys)
  if (distinct) keys.push(...(distinct === true ? orderBy.map(item => item.node) : distinct))
  // Outside an aggregate, the server has a key only as it was given, so no map may change it.
  const clauses = resultExpressions(select).concat(having ?? [])
  for (const part of nodesIn(clauses, part => !isAggregate(part))) keyChecks.get(part)?.(keys)
  return share(keys)
}

function isConstantTest(node: Node): boolean {
  if (node.kind === 'logical') return node.operands.every(isConstantTest)
  return node.kind === 'keyword' && (node.sql === 'TRUE' || node.sql === 'FALSE')
}

/** A bare constant as a key stands for a position, so the TRUE or FALSE of an empty list is cast. */
function asKey(node: Node): Node {
  if (isConstantTest(node)) return cast(node, pg.bool)
  const isList = node.kind === 'call' && groupingKeys(node)[0] !== node
  return isList ? { ...node, args: node.args.map(asKey) } : node
}

/** The columns for DISTINCT. Nested rows are json, which has no equality, so they go as jsonb. */
function comparableColumns({ columns, shape }: Projection): readonly Node[] {
  const comparable = [...columns]
  for (const { index, type } of valuesOf(shape)) {
    const column = columns[index]
    if (column && type.kind === 'nested') comparable[index] = cast(column, pg.jsonb())
    else checkSortable(type, 'distinct')
  }
  return comparable
}

/** Side by side, the function with fewer rows would be filled up with nulls. */
function checkOneSet({ shape }: Projection, sets: readonly Node[]): void {
  const [first] = sets
  if (!first || sets.every(set => isSameNode(set, first))) return
  if (valuesOf(shape).every(value => value.isNullable)) return
  throw new BuildError(
    'Several set-returning functions in cols are read side by side. Join each with ' +
      'crossJoinLateral, or make every column nullable().',
  )
}

export function renderSelect(select: SelectNode, context: Context): string {
  const node = select.summary ? lowerSummary(select, select.summary.columns) : select
  const operation = bareSetOperation(node)
  if (operation) {
    const orderBy = node.orderBy.map(item => {
      return { ...item, node: keyword(`${positionIn(node, item.node)}`) }
    })
    return renderSetOperation(operation, context) + renderTail({ ...node, orderBy }, context)
  }

  const { distinct, groupBy, projection } = node
  for (const item of node.from) context.tables.enter(item.table)
  const shared = distinct || groupBy.length > 0 ? shareKeys(node) : undefined

  context.shared = shared
  let text = 'SELECT '
  if (distinct === true) text += 'DISTINCT '
  else if (distinct) text += `DISTINCT ON (${renderList(distinct.map(asKey), context)}) `
  const columns = distinct === true ? comparableColumns(projection) : projection.columns
  text = columns.length > 0 ? text + renderList(columns, context) : text.trimEnd()
  if (context.sets) checkOneSet(projection, context.sets)

  context.shared = undefined
  text += renderFrom(' FROM ', node.from, context) + renderClause(' WHERE ', node.where, context)

  context.shared = shared
  if (groupBy.length > 0) text += ` GROUP BY ${renderList(groupBy.map(asKey), context)}`
  return text + renderClause(' HAVING ', node.having, context) + renderTail(node, context)
}

function renderTail(node: SelectNode, context: Context): string {
  const { limit, offset, locks } = node
  let { orderBy } = node
  if (orderBy.some(item => isConstantTest(item.node))) {
    orderBy = orderBy.map(item => ({ ...item, node: asKey(item.node) }))
  }
  let text = orderBy.length > 0 ? ` ${renderOrderBy(orderBy, context)}` : ''
  context.shared = undefined
  if (limit && node.withTies) {
    if (text === '') throw new BuildError('withTies needs an order: call orderBy.')
    text += renderClause(' OFFSET ', offset, context)
    text += `${renderClause(' FETCH FIRST ', list([limit]), context)} ROWS WITH TIES`
  } else {
    text += renderClause(' LIMIT ', limit, context) + renderClause(' OFFSET ', offset, context)
  }
  for (const lock of locks) text += renderLock(lock, context)
  return text
}

function renderLock({ strength, of, wait }: Lock, context: Context): string {
  context.isReadOnly = false
  const tables = of.length > 0 ? ` OF ${of.map(table => context.find(table).alias).join(', ')}` : ''
  return ` FOR ${strength}${tables}${wait ? ` ${wait}` : ''}`
}

export function renderSetOperation(node: SetOperationNode, context: Context): string {
  const all = operandsOf(node)
  if (all.length > MAX_OPERANDS) {
    throw new BuildError(
      `A set operation has at most ${MAX_OPERANDS} sides. For a list of rows, use sql.values.`,
    )
  }
  const operands = all.map(operand => {
    const text = context.renderSubquery(operand)
    return hasTrailingClauses(operand) || bareSetOperation(operand) ? `(${text})` : text
  })
  return operands.join(` ${node.operator} `)
}
