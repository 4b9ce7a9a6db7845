// The rows of `json()`. The server builds them, and the client touches only those values for which
// the server's JSON is not what the column's type and map would give.
import type { Node } from '../ast/expression.js'
import { buildJson } from '../ast/json.js'
import { binary, cast, list, literal, NULL } from '../ast/nodes.js'
import { originsOf, withRewrittenResults } from '../ast/origins.js'
import type { Shape } from '../ast/projection.js'
import { valuesOf } from '../ast/projection.js'
import type { SelectNode } from '../ast/statement.js'
import { BuildError } from '../common/errors.js'
import { isBytes } from '../common/js-values.js'
import { quoteElement } from '../types/codecs/array.js'
import { byteaCodec } from '../types/codecs/bytes.js'
import { onlyBrands } from '../types/maps.js'
import * as pg from '../types/pg.js'
import { type AnyType, SqlType, withoutMaps } from '../types/sql-type.js'

/** A map of a custom type takes its text, of which the server's JSON may keep nothing. */
function needsText(type: AnyType): boolean {
  return Boolean(type.definition.isCustom) && !onlyBrands(type)
}

function isUtcDate(type: AnyType): boolean {
  return withoutMaps(type).decode === pg.timestamp.decode
}

function asJson(column: Node, type: AnyType): Node {
  // Without a zone, a client would read it as its own local time.
  if (isUtcDate(type) && onlyBrands(type)) return binary(column, 'AT TIME ZONE', literal('UTC'))
  // As JSON numbers these would be rounded by the client's parser.
  const isExact = /^(?:int8|numeric)(?:\[\])?$/.test(type.kind)
  if (!isExact && !needsText(type)) return column
  return cast(column, type.family === 'array' ? pg.array(pg.text) : pg.text)
}

/** A row as the JSON that a client would want, under its result keys. */
export function asObjects(shape: Shape, columns: readonly Node[]): Node {
  switch (shape.kind) {
    case 'value':
      return asJson(columns[shape.index] ?? NULL, shape.type)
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

function withObjects(node: Node): Node {
  if (node.kind === 'nested') return { ...node, format: 'objects' }
  const guarded = node.kind === 'case' && withRewrittenResults(node, withObjects)
  if (guarded) return guarded
  throw new BuildError('For JSON, call nested in the cols of the query itself, not a source.')
}

/** Makes the queries that are nested in this one give objects as well. */
export function withNestedObjects(query: SelectNode): SelectNode {
  const { shape } = query.projection
  const columns = [...query.projection.columns]
  for (const { index, type } of valuesOf(shape)) {
    if (type.kind !== 'nested') continue
    columns[index] = withObjects(columns[index] ?? NULL)
  }
  return { ...query, projection: { columns, shape } }
}

/** Whether the server's JSON for the type differs from the JSON of the value that a row has. */
function needsDecoding(type: AnyType, isElement = false): boolean {
  if (type.definition.unreadable) throw new BuildError(type.definition.unreadable)
  const { element } = type.definition
  if (!onlyBrands(type) || ['range', 'vector'].includes(type.family) || type.kind === 'interval')
    return true
  if (element) return needsDecoding(element, true)
  if (isUtcDate(type)) return isElement
  return type.kind.startsWith('timestamp') && withoutMaps(type).decode !== pg.timestamptz.decode
}

/** The text that the server would have sent for this JSON. */
function textOf(json: unknown, type: AnyType): string {
  const { element } = type.definition
  if (type.family === 'array' && element && Array.isArray(json)) {
    const items = json.map(item => {
      if (item === null && (element.isNullable || element.family !== 'json')) return 'NULL'
      return element.family === 'array'
        ? textOf(item, element)
        : quoteElement(textOf(item, element))
    })
    return `{${items.join(',')}}`
  }
  if (type.family === 'json') return JSON.stringify(json)
  return type.kind === 'bool' ? `${json}`.charAt(0) : `${json}`
}

type Mend = (json: unknown) => unknown

function each(mend: Mend): Mend {
  return json => (Array.isArray(json) ? json.map(mend) : json)
}

/** The type that reads the server's JSON for a column, if that JSON will not do. */
type Decoder = (type: AnyType) => AnyType | undefined

const whereNeeded: Decoder = type => (needsDecoding(type) ? type : undefined)

const withAllDates: Decoder = type => {
  // `asJson` has given a timestamp its zone.
  if (isUtcDate(type) && onlyBrands(type)) return pg.timestamptz
  return type.kind.startsWith('timestamp') ? type : whereNeeded(type)
}

/** What the server writes of a time that is not ISO 8601: an era, a long year, an offset in seconds. */
const oddDate = /infinity"| BC"|"\d{5,}-\d\d-\d\dT|[+-]\d\d:\d\d:\d\d"/

function mendOf(shape: Shape, columns: readonly Node[], decoder: Decoder): Mend | undefined {
  if (shape.kind === 'value') {
    const { type, isNullable, index } = shape
    const [column] = originsOf(columns[index] ?? NULL)
    if (column?.kind === 'nested') return mendOfRows(column.query, column.isList, decoder)
    const reader = type.kind === 'nested' ? undefined : decoder(type)
    if (!reader) return undefined
    return json => (json === null && isNullable ? null : reader.decode(textOf(json, reader)))
  }
  if (!('fields' in shape)) return orNull(mendOf(shape.shape, columns, decoder))
  const mends = shape.fields.map(field => mendOf(field, columns, decoder))
  if (!mends.some(Boolean)) return undefined
  const keys = shape.kind === 'object' ? shape.keys : [...mends.keys()].map(String)
  return json => {
    if (typeof json !== 'object' || json === null) return json
    for (const [index, key] of keys.entries()) {
      const mend = mends[index]
      if (mend) Object.defineProperty(json, key, { value: mend(Reflect.get(json, key)) })
    }
    return json
  }
}

function orNull(mend: Mend | undefined): Mend | undefined {
  return mend && (json => (json === null ? null : mend(json)))
}

function mendOfRows(
  { projection }: SelectNode,
  isList: boolean,
  decoder: Decoder,
): Mend | undefined {
  const mend = mendOf(projection.shape, projection.columns, decoder)
  return isList ? mend && each(mend) : orNull(mend)
}

function jsonValue(_: string, value: unknown): unknown {
  if (typeof value === 'bigint') return `${value}`
  return isBytes(value) ? byteaCodec.encode(value) : value
}

/** The type of the one column of `json()` or `jsonOne()`. */
export function jsonRowsType(query: SelectNode, isList: boolean): AnyType {
  const thorough = mendOfRows(query, isList, withAllDates)
  if (!thorough) return pg.text
  const usual = mendOfRows(query, isList, whereNeeded)
  function decode(text: string): string {
    const mend = oddDate.test(text) ? thorough : usual
    return mend ? JSON.stringify(mend(JSON.parse(text)), jsonValue) : text
  }
  return new SqlType({ ...pg.text.definition, decode, isMapped: true })
}
