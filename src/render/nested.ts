// Nested rows travel as JSON, because its escaping does not grow with depth as a record's does.
import type { NestedNode, Node } from '../ast/expression.js'
import { chunked, MAX_ARGUMENTS } from '../ast/json.js'
import { call, cast, keyword, literal, selectFrom, subquery, withColumns } from '../ast/nodes.js'
import { type Projection, type Shape, valuesOf } from '../ast/projection.js'
import { refuse, unreadable } from '../types/codecs/codec.js'
import { jsonCodec } from '../types/codecs/json.js'
import * as pg from '../types/pg.js'
import { type AnyType, SqlType } from '../types/sql-type.js'
import { asObjects, withNestedObjects } from './json-rows.js'
import { callsUserCode, rowReader } from './reader.js'

/** A cast to text would trim a char, add a mask to an address, and quote nested rows again. */
function isUncast(type: AnyType): boolean {
  return type.name === 'bpchar' || type.kind === 'inet' || type.kind === 'nested'
}

/** Each column as its text, or as it is where JSON takes it whole. */
function cellsOf({ columns, shape }: Projection): Node[] {
  const uncast = new Set(
    valuesOf(shape).flatMap(({ index, type }) => (isUncast(type) ? index : [])),
  )
  return columns.map((column, index) => (uncast.has(index) ? column : cast(column, pg.text)))
}

/** Arrays of text alone are much less work for the server than JSON that is built row by row. */
function isAllText({ columns, shape }: Projection): boolean {
  return columns.length > 0 && !valuesOf(shape).some(({ type }) => isUncast(type))
}

/** A row as an array of its cells. A JSON one is in parts if it is too wide for one call. */
function asCells(projection: Projection): Node {
  const cells = cellsOf(projection)
  if (isAllText(projection)) return { kind: 'array', items: cells }
  const parts = cells.length > MAX_ARGUMENTS ? chunked(cells) : undefined
  return call('json_build_array', parts?.map(part => call('json_build_array', part)) ?? cells)
}

/** Rewrites a nested query as an ordinary subquery that gives JSON. */
export function lowerNested({ query, isList, format }: NestedNode): Node {
  const rows = selectFrom(format === 'cells' ? query : withNestedObjects(query), query.projection)
  const { columns, shape } = rows.projection
  const row = format === 'cells' ? asCells(rows.projection) : asObjects(shape, columns)
  const isArray = row.kind === 'array' && format === 'cells'
  if (isList) {
    // The aggregate reads the subquery directly, so it keeps that order.
    const all = isArray ? call('to_json', [call('array_agg', [row])]) : call('json_agg', [row])
    return subquery(withColumns(rows, [call('coalesce', [all, literal('[]')])]))
  }
  const isJson = format === 'cells' ? !isArray : shape.kind !== 'value'
  const first = isJson ? row : call('to_json', [row])
  return subquery({ ...withColumns(rows, [first]), limit: keyword('1') })
}

/** All that decides how the cells of a row are read. */
function layoutOf(shape: Shape): unknown {
  switch (shape.kind) {
    case 'value':
      return [shape.type.definition.layout ?? shape.type.decode, shape.isNullable]
    case 'object':
      return [shape.keys, shape.fields.map(layoutOf)]
    case 'tuple':
      return shape.fields.map(layoutOf)
    case 'optional':
      return { marker: shape.marker, row: layoutOf(shape.shape) }
    case 'mapped':
      return { map: shape.map, row: layoutOf(shape.shape) }
  }
}

/** The type of a nested query's column: it decodes what `lowerNested` gives, as cells. */
export function nestedType(projection: Projection, isList: boolean): AnyType {
  const { columns, shape } = projection
  const reader = rowReader(shape)
  const values = valuesOf(shape)
  const isInParts = columns.length > MAX_ARGUMENTS && !isAllText(projection)
  const uncast = values.filter(({ type }) => type.kind !== 'nested' && isUncast(type))
  // What is left are the booleans, the markers of optional tables among them.
  const booleans = new Set(columns.keys())
  for (const { index, type } of values) if (type.kind !== 'bool') booleans.delete(index)

  function readRow(row: unknown[]): unknown {
    const cells = isInParts ? row.flat() : row
    for (const index of booleans) {
      // A cast spells them out.
      const cell = cells[index]
      if (cell === 'true' || cell === 'false') cells[index] = cell[0]
    }
    for (const { index, label, key } of uncast) {
      const cell = cells[index]
      if (typeof cell !== 'string' && cell !== null) unreadable(`text for ${label ?? key}`)
    }
    return reader.read(cells)
  }

  function decodeParsed(json: unknown): unknown {
    if (!Array.isArray(json)) unreadable('nested rows')
    return isList ? json.map(readRow) : readRow(json)
  }

  return new SqlType({
    name: 'json',
    kind: 'nested',
    family: 'opaque',
    isMapped: callsUserCode(shape),
    layout: [isList, layoutOf(shape)],
    encode: () => refuse('nested rows cannot be sent'),
    decode: text => decodeParsed(jsonCodec.decode(text)),
    decodeParsed,
  })
}
