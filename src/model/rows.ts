// Reads the objects that users write to a table, for insert, update and COPY alike.
import { BuildError } from '../errors.js'
import { describe, isRecord } from '../values.js'
import type { ColumnInfo, ModelInfo } from './info.js'

export type UserRow = Record<string, unknown>

export function writableColumn(model: ModelInfo, key: string): ColumnInfo {
  const column = model.column(key)
  if (column.mode !== 'generated') return column
  throw new BuildError(`${column.label} is generated, so it cannot be written. Leave it out.`)
}

/** Refuses anything but an object whose every key is a column that can be written. */
export function checkRow(model: ModelInfo, row: unknown): UserRow {
  if (!isRecord(row) || row instanceof Promise || row instanceof Map) {
    throw new BuildError(`A row of ${model.table.name} is an object, but got ${describe(row)}.`)
  }
  for (const key of Object.keys(row)) {
    if (model.column(key).mode === 'generated' && row[key] !== undefined) writableColumn(model, key)
  }
  return row
}

/** A row's value for a key. It may come from a class's getter, but never from Object.prototype. */
export function valueAt(row: UserRow, key: string): unknown {
  const value = row[key]
  const mayBeBuiltIn = typeof value === 'function' || key === '__proto__'
  return mayBeBuiltIn && !Object.hasOwn(row, key) ? undefined : value
}

export function missingValueError({ label }: ColumnInfo): BuildError {
  return new BuildError(
    `The insert has no value for ${label}. Give one, or declare the column's .default().`,
  )
}

/** The row's value for each column of the model, `undefined` where the default applies. */
export function insertedValues(model: ModelInfo, row: unknown): unknown[] {
  const checked = checkRow(model, row)
  return model.columns.map(column => {
    const value = column.mode === 'generated' ? undefined : valueAt(checked, column.key)
    if (value === undefined && column.mode === 'required') throw missingValueError(column)
    return value
  })
}
