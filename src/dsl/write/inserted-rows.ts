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
import { BuildError } from '../../common/errors.js'
import { checkComparable } from '../../expr/operand.js'
import { Fragment, Typed } from '../../expr/typed.js'
import type { ColumnInfo, ModelInfo } from '../../model/info.js'
import { checkRow, insertedValue, missingValueError, writableColumn } from '../../model/rows.js'
import { unnestColumns, type ValueColumn } from '../source/row-list.js'
import { assignedNode } from './assignments.js'

/** Half the parameter limit, which leaves room for the statement's other clauses. */
const CELLS_PER_STATEMENT = 30_000

/** A column, and what each row has for it. */
interface FilledColumn extends ValueColumn {
  readonly info: ColumnInfo
}

const EMPTY_SELECT = selectNode([], NO_COLUMNS)
const NO_ROWS: InsertedRows = { columns: [], query: { ...EMPTY_SELECT, where: FALSE } }

function isPlainValue(value: unknown): boolean {
  if (typeof value !== 'object') return value !== undefined
  return !(value instanceof Typed || value instanceof Fragment)
}

function isDefined(value: unknown): boolean {
  return value !== undefined
}

function filled(info: ColumnInfo, values: readonly unknown[]): FilledColumn {
  return { info, quotedName: info.quotedName, label: info.label, type: info.type, values }
}

/** The columns that some row has a value for. */
function usedColumns(model: ModelInfo, rows: readonly unknown[]): FilledColumn[] {
  const checked = Array.from(rows, row => checkRow(model, row))
  return model.columns
    .map(info =>
      filled(
        info,
        checked.map(row => insertedValue(row, info)),
      ),
    )
    .filter(column => column.values.some(isDefined))
}

function valuesList(columns: readonly FilledColumn[], start: number, end: number): InsertedRows {
  const rows: Node[][] = []
  for (let index = start; index < end; index++) {
    rows.push(columns.map(({ info, values }) => assignedNode(info, values[index])))
  }
  const query = columns.length > 0 ? ({ kind: 'values', rows } as const) : undefined
  return { columns: columns.map(column => column.quotedName), query }
}

export function oneRow(model: ModelInfo, row: unknown): InsertedRows {
  return valuesList(usedColumns(model, [row]), 0, 1)
}

export function manyRows(model: ModelInfo, rows: readonly unknown[]): InsertedRows[] {
  if (rows.length === 0) return [NO_ROWS]
  let columns = usedColumns(model, rows)
  if (columns.length === 0) {
    // Rows of nothing but defaults need one column to say DEFAULT in.
    columns = model.columns.slice(-1).map(info => filled(info, []))
  } else if (columns.every(column => column.values.every(isPlainValue))) {
    return [{ columns: columns.map(column => column.quotedName), query: unnestColumns(columns) }]
  }

  // Only a VALUES list can say DEFAULT for some rows, and it takes a parameter for each value.
  const size = columns.length > 0 ? Math.floor(CELLS_PER_STATEMENT / columns.length) : 1
  const parts: InsertedRows[] = []
  for (let start = 0; start < rows.length; start += size) {
    parts.push(valuesList(columns, start, Math.min(start + size, rows.length)))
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
