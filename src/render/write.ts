import { isEmptyFilter } from '../ast/filters.js'
import type {
  Assignment,
  DeleteNode,
  InsertedRows,
  InsertNode,
  MergeAction,
  MergeNode,
  OnConflict,
  UpdateNode,
  WriteNode,
} from '../ast/statement.js'
import { BuildError } from '../common/errors.js'
import type { Context } from './context.js'
import { renderClause, renderExpression, renderInline, renderList } from './expression.js'
import { renderAliased, renderFrom } from './from.js'

export function renderWrite(node: WriteNode, context: Context): string {
  context.isReadOnly = false
  let text: string
  if (node.kind === 'insert') text = renderInsert(node, context)
  else if (node.kind === 'merge') text = renderMerge(node, context)
  else text = renderUpdateOrDelete(node, context)
  return node.returning ? `${text} RETURNING ${renderList(node.returning.columns, context)}` : text
}

function renderAssignments(assignments: readonly Assignment[], context: Context): string {
  if (assignments.length === 0) {
    throw new BuildError('The update has nothing to set: give at least one value that is defined.')
  }
  const items = assignments.map(({ column, value }) => {
    return `${column} = ${renderExpression(value, context)}`
  })
  return `SET ${items.join(', ')}`
}

function renderRows({ columns, query }: InsertedRows, context: Context, opening = ''): string {
  if (!query) return 'DEFAULT VALUES'
  const rows = opening + context.renderSubquery(query)
  return columns.length > 0 ? `(${columns.join(', ')}) ${rows}` : rows
}

/** The rows of an insert that is part of another statement, where they cannot be split. */
function wholeRows(rows: InsertNode['rows'], context: Context): InsertedRows {
  const [whole, more] = 'make' in rows ? context.execution.resolve(rows) : [rows]
  if (whole && !more) return whole
  throw splitInsertError()
}

export function splitInsertError(): BuildError {
  return new BuildError(
    'This insert takes several statements, so it cannot be part of another. ' +
      'Give all its rows the same keys, or run it by itself.',
  )
}

function renderInsert(node: InsertNode, context: Context): string {
  const { target, rows, onConflict, overridesIdentity } = node
  // The rows cannot see the target, so a select from the same table keeps its plain name.
  const overriding = overridesIdentity ? 'OVERRIDING SYSTEM VALUE ' : ''
  const rowsText = renderRows(wholeRows(rows, context), context, overriding)
  if (onConflict) context.tables.enter(onConflict.excluded)
  context.tables.enter(target.table)
  const text = `INSERT INTO ${renderAliased(target, context)} ${rowsText}`
  return onConflict ? `${text} ${renderOnConflict(onConflict, context)}` : text
}

function renderOnConflict(clause: OnConflict, context: Context): string {
  // The server matches these against an index when it plans. With a parameter in them, that
  // fails as soon as a prepared statement's plan goes generic.
  const keys = clause.keys.map(key => {
    const text = renderInline(key, context)
    return key.kind === 'column' ? text : `(${text})`
  })
  let text = 'ON CONFLICT'
  if (clause.constraint) text += ` ON CONSTRAINT ${clause.constraint}`
  if (keys.length > 0) text += ` (${keys.join(', ')})`
  if (clause.keysWhere) text += ` WHERE ${renderInline(clause.keysWhere, context)}`

  if (!clause.assignments) return `${text} DO NOTHING`
  text += ` DO UPDATE ${renderAssignments(clause.assignments, context)}`
  return text + renderClause(' WHERE ', clause.where, context)
}

function renderUpdateOrDelete(node: UpdateNode | DeleteNode, context: Context): string {
  context.tables.enter(node.target.table)
  for (const item of node.from) context.tables.enter(item.table)
  const target = renderAliased(node.target, context)
  let text =
    node.kind === 'update'
      ? `UPDATE ${target} ${renderAssignments(node.assignments, context)}`
      : `DELETE FROM ${target}`
  text += renderFrom(node.kind === 'update' ? ' FROM ' : ' USING ', node.from, context)
  text += renderClause(' WHERE ', node.where, context)

  if (!node.isForAllRows && isEmptyFilter(node.where)) {
    throw new BuildError(
      `This ${node.kind} has no condition, so it would change every row of ${target}. ` +
        'Give it one with where, or call allRows() if that is what you mean.',
    )
  }
  return text
}

function renderMergeAction(action: MergeAction, context: Context): string {
  if (action.kind === 'update') return `UPDATE ${renderAssignments(action.assignments, context)}`
  return action.kind === 'insert' ? `INSERT ${renderRows(action.rows, context)}` : action.kind
}

function renderMerge({ target, source, on, branches }: MergeNode, context: Context): string {
  if (branches.length === 0) {
    throw new BuildError('A merge needs a branch: add whenMatched or whenNotMatched.')
  }
  context.tables.enter(target.table)
  context.tables.enter(source.table)
  let text = `MERGE INTO ${renderAliased(target, context)} USING ${renderAliased(source, context)}`
  text += renderClause(' ON ', on, context)
  for (const { when, condition, action } of branches) {
    text += ` WHEN ${when}${renderClause(' AND ', condition, context)}`
    text += ` THEN ${renderMergeAction(action, context)}`
  }
  return text
}
