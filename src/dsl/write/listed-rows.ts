// The rows of an insert as a select from arrays, which holds any number in one statement.
import { deferred } from '../../ast/deferred.js'
import type { Node, OrderNode } from '../../ast/expression.js'
import { keyword, NULL, selectFrom, withColumns } from '../../ast/nodes.js'
import { listColumn, unnested } from '../../ast/row-list.js'
import type { InsertedRows, InsertNode, ListColumn, SelectNode } from '../../ast/statement.js'
import { isSameNode, nodesIn } from '../../ast/walk.js'
import { orderNode } from '../../expr/ordering.js'
import { Fragment, Typed } from '../../expr/typed.js'
import type { ColumnInfo, ModelInfo } from '../../model/info.js'
import { madeValue, TO_BE_MADE } from '../../model/rows.js'
import * as pg from '../../types/pg.js'
import { assignedNode } from './assignments.js'

/** A column, and what each row has for it. */
export interface FilledColumn {
  readonly info: ColumnInfo
  readonly values: readonly unknown[]
  /** Kept, so that a statement that runs again does not encode it again. */
  listed?: ListedCells
}

interface ListedCells {
  readonly array: ListColumn
  /** Set if every row has this expression, and the array only holds its place. */
  readonly expression?: Node
}

export interface SelectedRows extends InsertedRows {
  readonly query: SelectNode
}

export function isPlainValue(value: unknown): boolean {
  if (typeof value !== 'object') return value !== undefined
  return !(value instanceof Typed || value instanceof Fragment)
}

/** An enum that names no schema may be in its table's, where a cast would not look. */
function hasHiddenType({ table }: ModelInfo, { type }: ColumnInfo): boolean {
  const declared = type.definition.enum
  return table.schema !== undefined && declared !== undefined && declared.schema === undefined
}

/** Whether an array can hold all that the rows have for a column. */
export function isListable(model: ModelInfo, { info, values }: FilledColumn): boolean {
  const needsName = info.type.family === 'array' && hasHiddenType(model, info)
  return !needsName && values.every(isPlainValue)
}

/** The one expression that every row has for a column, if there is one. */
export function commonExpression(values: readonly unknown[]): Typed | undefined {
  const [first] = values
  if (!(first instanceof Typed)) return undefined
  const isCommon = values.every(
    value => value instanceof Typed && isSameNode(value.node, first.node),
  )
  return isCommon ? first : undefined
}

/** Whether the rows read a write, which must run once, and one statement can hold them all. */
export function mustStayWhole(model: ModelInfo, columns: readonly FilledColumn[]): boolean {
  const expressions = columns
    .filter(column => !isListable(model, column))
    .map(({ values }) => commonExpression(values))
  if (!expressions.every(expression => expression !== undefined)) return false
  return nodesIn(expressions.map(({ node }) => node)).some(node => 'target' in node)
}

function listed(model: ModelInfo, { info, values }: FilledColumn): ListColumn {
  const column = listColumn(info.quotedName, info.type, values, info.label)
  if (!hasHiddenType(model, info)) return column
  const { schema, name } = model.relation
  return { ...column, typedAs: keyword(`(NULL::${schema}.${name}).${info.quotedName}`) }
}

/** Holds the place of an expression, so that there are as many rows if no column has values. */
function filler({ info, values }: FilledColumn): ListColumn {
  return listColumn(info.quotedName, pg.int4, [...values.keys()], info.label)
}

function cellsOf(model: ModelInfo, column: FilledColumn): ListedCells {
  const common = commonExpression(column.values)
  column.listed ??= common
    ? { array: filler(column), expression: assignedNode(column.info, common) }
    : { array: listed(model, column) }
  return column.listed
}

/** Each column must be listable, or have one expression in all rows. */
export function listedRows(model: ModelInfo, columns: readonly FilledColumn[]): SelectedRows {
  const parts = columns.map(column => cellsOf(model, column))
  const select = unnested(parts.map(part => part.array))
  const cells = parts.map((part, at) => part.expression ?? select.projection.columns[at] ?? NULL)
  return { columns: columns.map(({ info }) => info.quotedName), query: withColumns(select, cells) }
}

/** The column with NULL for what is still to be made. */
function unmade({ info, values }: FilledColumn): FilledColumn {
  const blanks = values.map(value => (value === TO_BE_MADE ? null : value))
  return { info: { ...info, type: info.type.nullable() }, values: blanks }
}

function made({ info, values }: FilledColumn): FilledColumn {
  const make = (value: unknown): unknown =>
    value === TO_BE_MADE ? madeValue(info, 'onInsert') : value
  return { info, values: values.map(make) }
}

/**
 * The rows as `asList` has them. If callbacks make some values, that waits for each execution, and
 * `otherwise` takes the rows if what they give does not fit into a list.
 */
export function listedOr(
  model: ModelInfo,
  columns: readonly FilledColumn[],
  asList: (columns: readonly FilledColumn[]) => InsertedRows,
  otherwise: (columns: readonly FilledColumn[]) => InsertedRows[],
): InsertNode['rows'] {
  const open = columns.filter(({ info, values }) => {
    return info.declaration.onInsert && values.includes(TO_BE_MADE)
  })
  if (open.length === 0) return asList(columns)

  const filledBy = (fill: typeof made): FilledColumn[] =>
    columns.map(column => (open.includes(column) ? fill(column) : column))
  const make = (): InsertedRows[] => {
    const filled = filledBy(made)
    const fits = filled.every(column => {
      return column.listed || isListable(model, column) || commonExpression(column.values)
    })
    return fits ? [asList(filled)] : otherwise(filled)
  }
  return deferred(make, [asList(filledBy(unmade))])
}

const ROW_NUMBER: Node = {
  kind: 'aggregate',
  name: 'row_number',
  args: [],
  over: { partitionBy: [], orderBy: [], frame: undefined },
}

/** Sorts by these of a select's columns, where -1 is the last. */
function byColumns({ projection }: SelectNode, indexes: readonly number[]): OrderNode[] {
  return indexes.map(index => {
    return orderNode({
      node: projection.columns.at(index) ?? NULL,
      type: pg.int8,
      isNullable: true,
    })
  })
}

/** As `listedRows`, but of rows with the same keys only the first is kept. */
export function firstOfEach(
  model: ModelInfo,
  filled: readonly FilledColumn[],
  keys: readonly ColumnInfo[],
): SelectedRows {
  const { columns, query } = listedRows(model, filled)
  const numbered = withColumns(query, [...query.projection.columns, ROW_NUMBER])
  const all = selectFrom(numbered, numbered.projection)
  const orderBy = byColumns(all, [...keys.map(key => columns.indexOf(key.quotedName)), -1])
  const distinct = orderBy.slice(0, -1).map(key => key.node)
  const firsts = selectFrom({ ...all, distinct, orderBy }, all.projection)
  const unnumbered = withColumns(firsts, firsts.projection.columns.slice(0, -1))
  return { columns, query: { ...unnumbered, orderBy: byColumns(firsts, [-1]) } }
}
