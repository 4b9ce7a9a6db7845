// Lists of rows. They travel as one array for each column, so that any number fits.
import { BuildError } from '../common/errors.js'
import { MAX_STATEMENT_TEXT } from '../common/limits.js'
import { quoteElement } from '../types/codecs/array.js'
import { isComposite, mayBeDerived } from '../types/custom.js'
import { encodeColumn } from '../types/encode.js'
import * as pg from '../types/pg.js'
import { type AnyType, arrayOf, SqlType } from '../types/sql-type.js'
import { asBase } from './base-type.js'
import { type Node, TableRef, type ValueNode } from './expression.js'
import {
  call,
  cast,
  columnNode,
  fromItem,
  keyword,
  NO_COLUMNS,
  NULL,
  selectNode,
  withColumns,
} from './nodes.js'
import type { ListColumn, Relation, SelectNode } from './statement.js'

/** `unnest` would take these apart, so they travel as text and are cast afterwards. */
function travelsAsText(type: AnyType): boolean {
  return type.family === 'array' || Boolean(type.definition.isCustom)
}

/**
 * A cast of text to a domain cuts what is too long. The element of an array is read as a single
 * parameter is, so such a value travels as an array of one.
 */
function travelsWrapped(type: AnyType): boolean {
  return type.family !== 'array' && mayBeDerived(type)
}

function wrap(element: string): string {
  return quoteElement(`{${element}}`)
}

/** Encodes one column of a list. `label` is how errors speak of it. */
export function listColumn(
  quotedName: string,
  type: AnyType,
  values: readonly unknown[],
  label: string,
): ListColumn {
  const text = encodeColumn(type, values, label, travelsWrapped(type) ? wrap : undefined)
  const array: ValueNode = {
    kind: 'value',
    type: arrayOf(type),
    value: values,
    text,
    needsCast: true,
  }
  return { quotedName, type, array }
}

/** As `listColumn`, for values that are only compared, and so need not fit a domain. */
export function comparedColumn(
  quotedName: string,
  type: AnyType,
  values: readonly unknown[],
  label: string,
): ListColumn {
  if (travelsWrapped(type)) {
    const base = new SqlType({ ...type.definition, isCustom: false })
    const column = listColumn(quotedName, base, values, label)
    if (!isComposite(arrayOf(type), column.array.text))
      return { ...column, typedAs: asBase(NULL, type) }
  }
  return listColumn(quotedName, type, values, label)
}

function arrayNode({ type, array, typedAs }: ListColumn): Node {
  if (travelsAsText(type)) return { ...array, type: arrayOf(pg.text) }
  if (!typedAs) return array
  return call('coalesce', [
    { ...array, needsCast: false },
    { kind: 'array', items: [typedAs] },
  ])
}

function restored(cell: Node, type: AnyType): Node {
  if (!travelsWrapped(type)) return travelsAsText(type) ? cast(cell, type) : cell
  return { kind: 'subscript', operand: cast(cell, arrayOf(type)), index: keyword('1') }
}

/** `SELECT ... FROM unnest($1, $2, ...)`, whose text does not depend on the number of rows. */
export function unnested(columns: readonly ListColumn[]): SelectNode {
  if (columns.reduce((sum, { array }) => sum + (array.text?.length ?? 0), 0) > MAX_STATEMENT_TEXT) {
    throw new BuildError(
      `The rows take more than ${MAX_STATEMENT_TEXT} characters. Split them, or use db.copyIn.`,
    )
  }
  const relation: Relation = {
    kind: 'function',
    call: call('unnest', columns.map(arrayNode)),
    hasOrdinality: false,
    columns: columns.map(column => column.quotedName),
  }
  const table = new TableRef('"row"')
  const cells = columns.map(({ quotedName, type }) => restored(columnNode(table, quotedName), type))
  return withColumns(selectNode([fromItem(relation, table)], NO_COLUMNS), cells)
}
