import { deferred } from '../../ast/deferred.js'
import type { Node, TableRef } from '../../ast/expression.js'
import { DEFAULT, NULL } from '../../ast/nodes.js'
import type { Assignment } from '../../ast/statement.js'
import { replaceParts } from '../../ast/walk.js'
import type { ColumnInfo, ModelInfo } from '../../model/info.js'
import { checkRow, madeValue, storedNode, TO_BE_MADE, valueAt } from '../../model/rows.js'
import { defaultValue } from './query.js'

/** What `set` or `values` has for a column, as a node. */
export function assignedNode(column: ColumnInfo, value: unknown): Node {
  if (value === undefined || value === defaultValue) return DEFAULT
  if (value !== TO_BE_MADE) return storedNode(column, value)
  return deferred(() => storedNode(column, madeValue(column, 'onInsert')), NULL)
}

/** In the model's order, so that the SQL does not depend on the order of the keys. */
export function assignmentsOf(
  model: ModelInfo,
  changes: unknown,
  earlier: readonly Assignment[] = [],
): Assignment[] {
  const row = checkRow(model, changes)
  const assignments: Assignment[] = []
  for (const column of model.columns) {
    const value = column.mode === 'generated' ? undefined : valueAt(row, column.key)
    const assignment =
      value === undefined
        ? earlier.find(other => other.column === column.quotedName)
        : { column: column.quotedName, value: assignedNode(column, value) }
    if (assignment) assignments.push(assignment)
  }
  return assignments
}

/** Adds each column with an `onUpdate` that is not set. An update that sets nothing stays empty. */
export function withOnUpdate(
  model: ModelInfo,
  table: TableRef,
  given: readonly Assignment[],
): readonly Assignment[] {
  let all = given
  for (const column of model.columns) {
    if (!column.declaration.onUpdate || given.length === 0) continue
    if (given.some(other => other.column === column.quotedName)) continue
    const make = (): Node => {
      const node = assignedNode(column, madeValue(column, 'onUpdate'))
      // In a field's callback, `this` is the row that is updated.
      return replaceParts(node, new Map([[model.ownTable, table]]))
    }
    all = [...all, { column: column.quotedName, value: deferred(make, NULL) }]
  }
  return all
}
