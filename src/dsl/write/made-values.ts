// `onInsert` where the rows come from a query, so that their number may be known only to the server.
import { deferred } from '../../ast/deferred.js'
import type { Node } from '../../ast/expression.js'
import { NULL } from '../../ast/nodes.js'
import { listColumn } from '../../ast/row-list.js'
import type { FromItem, StatementNode } from '../../ast/statement.js'
import { nodesIn } from '../../ast/walk.js'
import { BuildError } from '../../common/errors.js'
import { Typed } from '../../expr/typed.js'
import type { ColumnInfo } from '../../model/info.js'
import { madeValue, storedNode } from '../../model/rows.js'
import { commonExpression, isPlainValue } from './listed-rows.js'

function hasOneRow(query: StatementNode): boolean {
  if (query.kind === 'values') return query.rows.length === 1
  if (query.kind !== 'select' || query.from.length > 0) return false
  return !nodesIn(query).some(node => node.kind === 'raw' || 'returnsSet' in node)
}

function unknownCountError({ label }: ColumnInfo): BuildError {
  return new BuildError(
    `The onInsert of ${label} gives a value for one row, but only the server knows how many rows ` +
      'there are. Give the column an expression in this statement, or pass the rows as a list.',
  )
}

/** The column's cell for each row of a query. The server works out an expression row by row. */
export function madeForQuery(column: ColumnInfo, query: StatementNode | undefined): Node {
  return deferred(() => {
    const value = madeValue(column, 'onInsert')
    if (value instanceof Typed || (query && hasOneRow(query))) return storedNode(column, value)
    throw unknownCountError(column)
  }, NULL)
}

/** The column's cell in the insert of a merge. A list of rows gets one more column for it. */
export function madeForSource(column: ColumnInfo, { relation, table }: FromItem): Node {
  const rows = relation.kind === 'subquery' ? relation.list?.[0]?.array.value : undefined
  if (!Array.isArray(rows)) {
    return madeForQuery(column, 'query' in relation ? relation.query : undefined)
  }
  return deferred((): Node => {
    const values = rows.map(() => madeValue(column, 'onInsert'))
    if (values.every(isPlainValue)) {
      const { quotedName, type, label } = column
      return { kind: 'recoded', table, column: listColumn(quotedName, type, values, label) }
    }
    const expression = commonExpression(values)
    if (expression) return storedNode(column, expression)
    throw new BuildError(
      `In a merge, the onInsert of ${column.label} must give only values, or always one expression.`,
    )
  }, NULL)
}
