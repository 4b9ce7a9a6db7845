// How the rows of an insert reach the server. Each function gives one part for each statement.
import { type Node, TableRef } from '../../ast/expression.js'
import {
  binary,
  columnNode,
  DEFAULT,
  FALSE,
  fromItem,
  logical,
  NO_COLUMNS,
  selectFrom,
  selectNode,
  subquery,
  withColumns,
} from '../../ast/nodes.js'
import type { InsertedRows, SelectNode } from '../../ast/statement.js'
import { BuildError } from '../../errors.js'
import { checkComparable } from '../../expr/operand.js'
import { Fragment, Typed } from '../../expr/typed.js'
import type { ColumnInfo, ModelInfo } from '../../model/info.js'
import { insertedValues, missingValueError, writableColumn } from '../../model/rows.js'
import { unnestColumns } from '../values.js'
import { assignedNode } from './assignments.js'

/** Half the parameter limit, which leaves room for the statement's other clauses. */
const CELLS_PER_STATEMENT = 30_000

/** Rows as their values, in the order of the model's columns. */
type Grid = readonly (readonly unknown[])[]

const EMPTY_SELECT = selectNode([], NO_COLUMNS)
const NO_ROWS: InsertedRows = { columns: [], query: { ...EMPTY_SELECT, where: FALSE } }

function isPlainValue(value: unknown): boolean {
  return value !== undefined && !(value instanceof Typed || value instanceof Fragment)
}

/** The columns that some row has a value for, with those values. */
function usedColumns(model: ModelInfo, grid: Grid): (ColumnInfo & { values: unknown[] })[] {
  return model.columns
    .map((column, index) => ({ ...column, values: grid.map(row => row[index]) }))
    .filter(column => column.values.some(value => value !== undefined))
}

function valuesList(model: ModelInfo, grid: Grid): InsertedRows {
  const columns: string[] = []
  const rows = grid.map((): Node[] => [])
  for (const [index, column] of model.columns.entries()) {
    // Several rows of defaults need one column to say DEFAULT in.
    const isFiller = grid.length > 1 && columns.length === 0 && index === model.columns.length - 1
    if (!isFiller && grid.every(row => row[index] === undefined)) continue
    columns.push(column.quotedName)
    for (const [at, nodes] of rows.entries()) nodes.push(assignedNode(column, grid[at]?.[index]))
  }
  return { columns, query: columns.length > 0 ? { kind: 'values', rows } : undefined }
}

export function oneRow(model: ModelInfo, row: unknown): InsertedRows {
  return valuesList(model, [insertedValues(model, row)])
}

export function manyRows(model: ModelInfo, rows: readonly unknown[]): InsertedRows[] {
  if (rows.length === 0) return [NO_ROWS]
  const grid = Array.from(rows, row => insertedValues(model, row))
  const columns = usedColumns(model, grid)
  if (columns.length > 0 && columns.every(column => column.values.every(isPlainValue))) {
    return [{ columns: columns.map(column => column.quotedName), query: unnestColumns(columns) }]
  }

  // Only a VALUES list can say DEFAULT for some rows, and it takes a parameter for each value.
  const size = Math.floor(CELLS_PER_STATEMENT / Math.max(columns.length, 1))
  const parts: InsertedRows[] = []
  for (let start = 0; start < grid.length; start += size) {
    parts.push(valuesList(model, grid.slice(start, start + size)))
  }
  return parts
}

export function selectedRows(model: ModelInfo, query: SelectNode): InsertedRows {
  const { shape } = query.projection
  if (shape.kind !== 'object' || shape.fields.some(field => field.kind !== 'value')) {
    throw new BuildError(
      'fromSelect matches by key, so select a flat object: cols(u => ({ ... })).',
    )
  }
  const missing = model.columns.find(
    ({ mode, key }) => mode === 'required' && !shape.keys.includes(key),
  )
  if (missing) throw missingValueError(missing)

  const columns = shape.keys.map((key, index) => {
    const { type, label, quotedName } = writableColumn(model, key)
    const field = shape.fields[index]
    if (field?.kind === 'value') checkComparable(type, field.type, label)
    return quotedName
  })
  return { columns, query }
}

/** Makes a select of new rows leave out those whose keys are in the table. */
function unlessPresent(
  model: ModelInfo,
  keys: readonly ColumnInfo[],
  columns: readonly string[],
  select: SelectNode,
): InsertedRows {
  const table = new TableRef(model.alias)
  const conditions = keys.map(({ quotedName, label, type }) => {
    const value = select.projection.columns[columns.indexOf(quotedName)]
    if (!value) throw new BuildError(`whereNotExists compares ${label}, so each row needs it.`)
    const isSet = !type.isNullable || (value.kind === 'value' && value.text !== null)
    return binary(columnNode(table, quotedName), isSet ? '=' : 'IS NOT DISTINCT FROM', value)
  })
  const existing = selectNode([fromItem(model.relation, table)], NO_COLUMNS)
  const where = subquery({ ...existing, where: logical('AND', conditions) }, 'NOT EXISTS ')
  return { columns, query: { ...select, where } }
}

/** One statement for each row, so that a row also sees the ones before it. */
export function absentRows(
  model: ModelInfo,
  keys: readonly ColumnInfo[],
  rows: readonly unknown[],
): InsertedRows[] {
  if (rows.length === 0) return [NO_ROWS]
  return rows.map(row => {
    const { columns, query } = oneRow(model, row)
    const nodes = query?.kind === 'values' ? (query.rows[0] ?? []) : []
    const given = columns.filter((_, index) => nodes[index] !== DEFAULT)
    const select = withColumns(
      EMPTY_SELECT,
      nodes.filter(node => node !== DEFAULT),
    )
    return unlessPresent(model, keys, given, select)
  })
}

export function absentSelectedRows(
  model: ModelInfo,
  keys: readonly ColumnInfo[],
  query: SelectNode,
): InsertedRows {
  const { columns } = selectedRows(model, query)
  return unlessPresent(model, keys, columns, selectFrom(query, query.projection))
}
