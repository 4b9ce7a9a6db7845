// Lists of rows. They travel as one array for each column, so that any number fits.
import { type Node, TableRef } from '../../ast/expression.js'
import {
  call,
  cast,
  columnNode,
  fromItem,
  NO_COLUMNS,
  selectNode,
  withColumns,
} from '../../ast/nodes.js'
import { columnNames } from '../../ast/projection.js'
import type { SelectNode, StatementNode } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { describe, isRecord } from '../../common/js-values.js'
import { oneOf } from '../../common/option-checks.js'
import { exactOperand } from '../../expr/operand.js'
import type { Source } from '../../expr/source.js'
import { Typed } from '../../expr/typed.js'
import { valueAt } from '../../model/rows.js'
import { encodeColumn } from '../../types/encode.js'
import type { Fitting } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { type AnyType, arrayOf } from '../../types/sql-type.js'
import { type ColumnTypes, type DeclaredView, declaredProjection } from '../declared.js'
import { subquerySource } from './view.js'
import { DefinedSource } from './with-query.js'

/** One column of a list of rows. */
export interface ValueColumn {
  readonly quotedName: string
  readonly label: string
  readonly type: AnyType
  readonly values: readonly unknown[]
}

/** `unnest` would take these apart, so they travel as text and are cast afterwards. */
function travelsAsText(type: AnyType): boolean {
  return type.family === 'array' || Boolean(type.definition.isCustom)
}

/** `SELECT ... FROM unnest($1, $2, ...)`, whose text does not depend on the number of rows. */
export function unnestColumns(columns: readonly ValueColumn[]): SelectNode {
  const table = new TableRef('"row"')
  const arrays = columns.map(({ type, values, label }): Node => {
    const text = encodeColumn(type, values, label)
    const arrayType = arrayOf(travelsAsText(type) ? pg.text : type)
    return { kind: 'value', type: arrayType, value: values, text, needsCast: true }
  })
  const names = columns.map(column => column.quotedName)
  const unnest = call('unnest', arrays)
  const from = fromItem(
    { kind: 'function', call: unnest, hasOrdinality: false, columns: names },
    table,
  )
  const selected = columns.map(({ quotedName, type }) => {
    const column = columnNode(table, quotedName)
    return travelsAsText(type) ? cast(column, type) : column
  })
  return withColumns(selectNode([from], NO_COLUMNS), selected)
}

type ValuesRow<Types extends ColumnTypes> = {
  readonly [K in keyof Types]:
    | Types[K]['~type']['input']
    | Types[K]['~null']
    | Typed<Fitting<Types[K]['~type']>, Types[K]['~null']>
}

function checkRows(rows: unknown, keys: readonly string[]): Record<string, unknown>[] {
  if (!Array.isArray(rows))
    throw new BuildError(`sql.values takes a list, but got ${describe(rows)}.`)
  for (const row of rows) {
    if (!isRecord(row)) throw new BuildError(`A row is an object, but got ${describe(row)}.`)
    for (const key of Object.keys(row)) oneOf(key, keys, 'A key of a row')
  }
  return rows
}

/**
 * A list of rows of any length, as a source.
 * @example sql.values({ id: pg.int4, age: pg.int4 }, [{ id: 1, age: 30 }])
 */
export function values<Types extends ColumnTypes>(
  types: Types,
  rows: readonly ValuesRow<NoInfer<Types>>[],
): Source<DeclaredView<Types>> {
  const projection = declaredProjection(types, 'sql.values')
  const checked = checkRows(rows, Object.keys(types))
  const names = columnNames(projection)
  const columns = Object.entries(types).map(([label, type], index): ValueColumn => {
    const values = checked.map(row => valueAt(row, label))
    return { quotedName: `${names[index]}`, label, type, values }
  })

  let query: StatementNode
  if (columns.some(column => column.values.some(value => value instanceof Typed))) {
    const rows = checked.map((_, index) => {
      return columns.map(({ values, type, label }) => exactOperand(values[index], type, label))
    })
    query = { kind: 'values', rows }
  } else {
    query = unnestColumns(columns)
  }
  return new DefinedSource({ ...subquerySource(query, projection), alias: '"values"' })
}
