// Nested rows travel as JSON, because its escaping does not grow with depth as a record's does.
import type { NestedNode, Node } from '../ast/expression.js'
import { buildJson, chunked, MAX_ARGUMENTS } from '../ast/json.js'
import {
  binary,
  call,
  cast,
  keyword,
  list,
  literal,
  NULL,
  selectFrom,
  subquery,
  withColumns,
} from '../ast/nodes.js'
import { type Projection, type Shape, valuesOf } from '../ast/projection.js'
import type { SelectNode } from '../ast/statement.js'
import { BuildError } from '../errors.js'
import { refuse, unreadable } from '../types/codecs/codec.js'
import { jsonCodec } from '../types/codecs/json.js'
import * as pg from '../types/pg.js'
import { type AnyType, SqlType } from '../types/sql-type.js'
import type { Cells } from './compiled.js'
import { callsUserCode, rowReader } from './reader.js'

/** For these kinds a cast to text differs from the output, or is needless. JSON takes them whole. */
const uncastKinds = ['text', 'inet', 'bool', 'nested']

/** A row as an array of each column's text, in parts if it is too wide for one call. */
function asCells({ columns, shape }: Projection): Node {
  const cells = [...columns]
  for (const { index, type } of valuesOf(shape)) {
    const column = columns[index]
    if (column && !uncastKinds.includes(type.kind)) cells[index] = cast(column, pg.text)
  }
  const parts = cells.length > MAX_ARGUMENTS ? chunked(cells) : undefined
  return call('json_build_array', parts?.map(part => call('json_build_array', part)) ?? cells)
}

/** A row as the JSON that a client would want, under its result keys. */
function asObjects(shape: Shape, columns: readonly Node[]): Node {
  switch (shape.kind) {
    case 'value': {
      // As JSON numbers these would be rounded by the client's parser.
      const column = columns[shape.index] ?? NULL
      const [, isExact, isArray] = /^(int8|numeric)(\[\])?$/.exec(shape.type.kind) ?? []
      return isExact ? cast(column, isArray ? pg.array(pg.text) : pg.text) : column
    }
    case 'object': {
      const pairs = shape.fields.flatMap((field, index) => {
        return [literal(shape.keys[index] ?? ''), asObjects(field, columns)]
      })
      return buildJson('object', pairs, false)
    }
    case 'tuple': {
      const items = shape.fields.map(field => asObjects(field, columns))
      return buildJson('array', items, false)
    }
    case 'optional': {
      const marker = shape.marker === undefined ? undefined : columns[shape.marker]
      const row = list(columns.slice(shape.start, shape.end))
      const when = marker ?? { kind: 'prefix', operator: 'NOT', operand: binary(row, 'IS', NULL) }
      const branches = [{ when, result: asObjects(shape.shape, columns) }]
      return { kind: 'case', branches, otherwise: undefined }
    }
    case 'mapped':
      throw new BuildError('JSON is built on the server, where map cannot run. Leave map out.')
  }
}

/** Makes the queries that are nested in this one give objects as well. */
function withNestedObjects(query: SelectNode): SelectNode {
  const { shape } = query.projection
  const columns = [...query.projection.columns]
  for (const { index, type } of valuesOf(shape)) {
    if (type.kind !== 'nested') continue
    const column = columns[index]
    if (column?.kind !== 'nested') {
      throw new BuildError('For JSON, call nested in the cols of the query itself, not a source.')
    }
    columns[index] = { ...column, format: 'objects' }
  }
  return { ...query, projection: { columns, shape } }
}

/** Rewrites a nested query as an ordinary subquery that gives JSON. */
export function lowerNested({ query, isList, format }: NestedNode): Node {
  const rows = selectFrom(format === 'cells' ? query : withNestedObjects(query), query.projection)
  const { columns, shape } = rows.projection
  const row = format === 'cells' ? asCells(rows.projection) : asObjects(shape, columns)
  if (isList) {
    // The aggregate reads the subquery directly, so it keeps that order.
    return subquery(withColumns(rows, [call('coalesce', [call('json_agg', [row]), literal('[]')])]))
  }
  const first = shape.kind === 'value' && format === 'objects' ? call('to_json', [row]) : row
  return subquery({ ...withColumns(rows, [first]), limit: keyword('1') })
}

/** The type of a nested query's column: it decodes what `lowerNested` gives, as cells. */
export function nestedType({ columns, shape }: Projection, isList: boolean): AnyType {
  const reader = rowReader(shape)
  const uncast = valuesOf(shape).filter(({ type }) => {
    return type.kind !== 'nested' && uncastKinds.includes(type.kind)
  })

  function readRow(row: unknown[]): unknown {
    const cells = columns.length > MAX_ARGUMENTS ? row.flat() : row
    for (let index = 0; index < cells.length; index++) {
      if (typeof cells[index] === 'boolean') cells[index] = cells[index] ? 't' : 'f'
    }
    for (const { index, label, key } of uncast) {
      const cell = cells[index]
      if (typeof cell !== 'string' && cell !== null) unreadable(`text for ${label ?? key}`)
    }
    return reader.read(cells as Cells)
  }

  return new SqlType({
    name: 'json',
    kind: 'nested',
    family: 'opaque',
    isMapped: callsUserCode(shape),
    encode: () => refuse('nested rows cannot be sent'),
    // Below the first level, the JSON was parsed along with its parent's.
    decode(cell: unknown) {
      const parsed = (typeof cell === 'string' ? jsonCodec.decode(cell) : cell) as unknown[][]
      return isList ? parsed.map(readRow) : readRow(parsed)
    },
  })
}
