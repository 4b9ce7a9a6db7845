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
import { withRewrittenColumns } from '../../ast/origins.js'
import type { FromItem, InsertedRows, InsertNode, SelectNode } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { checkStorable, throughMapOf } from '../../expr/given-values.js'
import { castIfComposite, checkComparable } from '../../expr/operand.js'
import type { ColumnInfo, ModelInfo } from '../../model/info.js'
import {
  checkRow,
  insertedValue,
  missingValueError,
  TO_BE_MADE,
  writableColumn,
} from '../../model/rows.js'
import { checkSortable } from '../../types/sql-type.js'
import { assignedNode } from './assignments.js'
import {
  type FilledColumn,
  firstOfEach,
  isListable,
  listedOr,
  listedRows,
  mustStayWhole,
  type SelectedRows,
} from './listed-rows.js'
import { madeForQuery, madeForSource } from './made-values.js'

/** Half the parameter limit, which leaves room for the statement's other clauses. */
const CELLS_PER_STATEMENT = 30_000

const EMPTY_SELECT = selectNode([], NO_COLUMNS)
const NO_ROWS: InsertedRows = { columns: [], query: { ...EMPTY_SELECT, where: FALSE } }

function isDefined(value: unknown): boolean {
  return value !== undefined
}

/** The columns that some row has a value for. */
function usedColumns(model: ModelInfo, rows: readonly unknown[]): FilledColumn[] {
  const checked = Array.from(rows, row => checkRow(model, row))
  return model.columns
    .map(info => ({ info, values: checked.map(row => insertedValue(row, info)) }))
    .filter(column => column.values.some(isDefined))
}

function valuesList(columns: readonly FilledColumn[], start: number, end: number): InsertedRows {
  const rows: Node[][] = []
  for (let index = start; index < end; index++) {
    rows.push(columns.map(({ info, values }) => assignedNode(info, values[index])))
  }
  const query = columns.length > 0 ? ({ kind: 'values', rows } as const) : undefined
  return { columns: columns.map(column => column.info.quotedName), query }
}

export function oneRow(model: ModelInfo, row: unknown): InsertedRows {
  return valuesList(usedColumns(model, [row]), 0, 1)
}

/** The row of a merge's insert, which stands for each row of the source. */
export function mergedRow(model: ModelInfo, row: unknown, source: FromItem): InsertedRows {
  const used = usedColumns(model, [row])
  const cells = used.map(({ info, values: [value] }) => {
    return value === TO_BE_MADE ? madeForSource(info, source) : assignedNode(info, value)
  })
  const query = used.length > 0 ? ({ kind: 'values', rows: [cells] } as const) : undefined
  return { columns: used.map(column => column.info.quotedName), query }
}

export function manyRows(model: ModelInfo, rows: readonly unknown[]): InsertNode['rows'][] {
  const count = rows.length
  if (count === 0) return [NO_ROWS]
  const used = usedColumns(model, rows)
  // Rows of nothing but defaults need one column to say DEFAULT in.
  const columns =
    used.length > 0 ? used : model.columns.slice(-1).map(info => ({ info, values: [] }))

  // Only a VALUES list can say DEFAULT for some rows, and it takes a parameter for each value.
  const size = columns.length > 0 ? Math.floor(CELLS_PER_STATEMENT / columns.length) : 1
  const asValues = (filled: readonly FilledColumn[]): InsertedRows[] => {
    const parts: InsertedRows[] = []
    for (let start = 0; start < count; start += size) {
      parts.push(valuesList(filled, start, Math.min(start + size, count)))
    }
    return parts
  }
  const isList =
    (used.length > 0 && used.every(column => isListable(model, column))) ||
    (count > size && mustStayWhole(model, used))
  if (!isList) return asValues(columns)
  return [listedOr(model, used, filled => listedRows(model, filled), asValues)]
}

function givenRows(model: ModelInfo, query: SelectNode): SelectedRows {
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
    return { type, label, quotedName, given: field?.kind === 'value' ? field.type : type }
  })
  const stored = withRewrittenColumns(query, (node, index) => {
    const column = columns[index]
    if (!column) return node
    checkStorable(node, column.given, column.type, column.label)
    return throughMapOf(column.type, node, column.label)
  })
  return { columns: columns.map(column => column.quotedName), query: stored }
}

/** Adds the columns with an `onInsert` that a select leaves out, around it. */
function withMadeColumns(model: ModelInfo, { columns, query }: SelectedRows): SelectedRows {
  const made = model.columns.filter(({ declaration, quotedName }) => {
    return declaration.onInsert && !columns.includes(quotedName)
  })
  const outer = selectFrom(query, query.projection)
  const cells = made.map(column => madeForQuery(column, query))
  return {
    columns: [...columns, ...made.map(column => column.quotedName)],
    query: made.length > 0 ? withColumns(outer, [...outer.projection.columns, ...cells]) : outer,
  }
}

export function selectedRows(model: ModelInfo, query: SelectNode): SelectedRows {
  const given = givenRows(model, query)
  const all = withMadeColumns(model, given)
  return all.columns.length > given.columns.length ? all : given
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
    checkSortable(type, 'whereNotExists')
    const value = select.projection.columns[columns.indexOf(quotedName)]
    if (!value) throw new BuildError(`whereNotExists compares ${label}, so each row needs it.`)
    const isSet = !type.isNullable || (value.kind === 'value' && value.text !== null)
    const operator = isSet ? '=' : 'IS NOT DISTINCT FROM'
    return binary(columnNode(table, quotedName), operator, castIfComposite(value))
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
): InsertNode['rows'][] {
  if (rows.length === 0) return [NO_ROWS]
  const used = usedColumns(model, rows)
  const oneByOne = (filled: readonly FilledColumn[]): InsertedRows[] =>
    rows.map((_, row) => {
      const cells = filled.map(({ info, values }) => assignedNode(info, values[row]))
      const given = filled.filter((_, index) => cells[index] !== DEFAULT)
      const names = given.map(column => column.info.quotedName)
      const select = withColumns(
        EMPTY_SELECT,
        cells.filter(cell => cell !== DEFAULT),
      )
      return unlessPresent(model, keys, names, select)
    })
  const together = (filled: readonly FilledColumn[]): InsertedRows => {
    const { columns, query } = firstOfEach(model, filled, keys)
    return unlessPresent(model, keys, columns, query)
  }
  const isWhole = rows.length > 1 && mustStayWhole(model, used)
  return isWhole ? [listedOr(model, used, together, oneByOne)] : oneByOne(used)
}

export function absentSelectedRows(
  model: ModelInfo,
  keys: readonly ColumnInfo[],
  query: SelectNode,
): InsertedRows {
  const all = withMadeColumns(model, givenRows(model, query))
  return unlessPresent(model, keys, all.columns, all.query)
}
