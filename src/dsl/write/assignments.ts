import type { Node } from '../../ast/expression.js'
import { DEFAULT } from '../../ast/nodes.js'
import type { Assignment } from '../../ast/statement.js'
import { checkStorable } from '../../expr/given-values.js'
import { inferredOperand } from '../../expr/operand.js'
import { Fragment, Typed } from '../../expr/typed.js'
import type { ColumnInfo, ModelInfo } from '../../model/info.js'
import { checkRow, valueAt } from '../../model/rows.js'

/**
 * `DEFAULT`, as a value in `set` or `values`.
 * @example sql.update(User).set({ role: sql.default }).allRows()
 */
export const defaultValue = new Fragment(DEFAULT) as unknown as Typed<never, never>

/** A value or an expression that is written to a column. */
export function assignedNode(column: ColumnInfo, value: unknown): Node {
  if (value === undefined || value === defaultValue) return DEFAULT
  if (value instanceof Typed) checkStorable(value.node, value.type, column.type, column.label)
  return inferredOperand(value, column.type, column.label)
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
