// Reads the objects that users write to a table, for insert, update and COPY alike.
import type { Node } from '../ast/expression.js'
import { BuildError } from '../common/errors.js'
import { describe, isRecord, isSameValue } from '../common/js-values.js'
import { checkStorable } from '../expr/given-values.js'
import { inferredOperand } from '../expr/operand.js'
import { Typed } from '../expr/typed.js'
import { aliasesOf } from './aliases.js'
import type { ColumnInfo, ModelInfo } from './info.js'
import { Table } from './model.js'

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
  let index = 0
  for (const key in row) {
    // Keys mostly come in the model's order, which saves looking them up.
    const next = model.columns[index++]
    const column = next?.key === key ? next : model.byKey.get(key)
    const isWrong = !column || (column.mode === 'generated' && row[key] !== undefined)
    if (isWrong && Object.hasOwn(row, key)) return checkRow(model, withoutAlias(model, row, key))
  }
  return row
}

/** Gives a value that came under a getter's name to its column. Any other key is refused. */
function withoutAlias(model: ModelInfo, row: UserRow, name: string): UserRow {
  const view = model.ownView()
  const aliases = view instanceof Table ? aliasesOf(view) : undefined
  const { key, label } = writableColumn(
    model,
    aliases?.find(([alias]) => alias === name)?.[1] ?? name,
  )
  const { [name]: value, ...others } = row
  if (value === undefined) return others
  if (row[key] !== undefined && !isSameValue(row[key], value)) {
    throw new BuildError(`${name} and ${key} are both ${label}, and they differ. Give only one.`)
  }
  return { ...others, [key]: value }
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

/** Stands for what a column's `onInsert` will give when the statement runs. */
export const TO_BE_MADE = Symbol()

/** What a checked row inserts into a column: `undefined` where the default applies. */
export function insertedValue(row: UserRow, column: ColumnInfo): unknown {
  const value = column.mode === 'generated' ? undefined : valueAt(row, column.key)
  if (value !== undefined) return value
  if (column.mode === 'required') throw missingValueError(column)
  return column.declaration.onInsert && TO_BE_MADE
}

/** Calls a column's callback, for a value or an expression. */
export function madeValue(
  { declaration, label }: ColumnInfo,
  hook: 'onInsert' | 'onUpdate',
): unknown {
  const make = declaration[hook]
  const value = make?.()
  if (value !== undefined && !(value instanceof Promise)) return value
  throw new BuildError(
    `The ${hook} of ${label} gave ${describe(value)}. It must return a value or an expression.`,
  )
}

/** A value or an expression that is written to a column. */
export function storedNode({ type, label }: ColumnInfo, value: unknown): Node {
  if (value instanceof Typed) checkStorable(value.node, value.type, type, label)
  return inferredOperand(value, type, label)
}
