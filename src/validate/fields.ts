// From the JSON of one field to the value that a row has for it.
import { isPlainObject, isSameValue } from '../common/js-values.js'
import { jsonDefinition } from '../types/checked-json.js'
import { expected, refuse } from '../types/codecs/codec.js'
import { jsonCodec } from '../types/codecs/json.js'
import { type AnyType, arrayOf, elementOf, SqlType, withoutMaps } from '../types/sql-type.js'
import type { Issues, Path } from './issues.js'
import { readBySchema } from './json-schema.js'
import { readRange } from './ranges.js'
import { readScalar } from './scalars.js'

/** Gives `undefined` if it adds an issue. */
export function readField(type: AnyType, json: unknown, path: Path, issues: Issues): unknown {
  if (json === null && type.isNullable) return null
  return issues.attempt(path, () => {
    // Only a schema can tell that JSON's own null is meant.
    if (json === null && !type.definition.schema) refuse('this field cannot be null')
    const read = type.definition.toStored ? readMapped : readPlain
    return read(type, json, path, issues)
  })
}

function readList(json: unknown, readItem: (item: unknown, index: number) => unknown): unknown[] {
  return Array.isArray(json) ? Array.from(json, readItem) : expected('an array', json)
}

/** Reads a type that has no map of its own, though its elements may. */
function readPlain(type: AnyType, json: unknown, path: Path, issues: Issues): unknown {
  const count = issues.list.length
  const value = readParts(type, json, path, issues)
  if (issues.list.length > count) return undefined
  // The codec has the last word, as it will when the row is written.
  type.encode(value)
  return value
}

function readParts(type: AnyType, json: unknown, path: Path, issues: Issues): unknown {
  const { family, kind, definition } = type
  if (family === 'json') {
    return definition.schema ? readBySchema(definition.schema, json, path, issues) : json
  }
  if (family !== 'array' && family !== 'range') return readScalar(type, json)

  const element = elementOf(type, 'A body')
  if (family === 'array') {
    return readList(json, (item, index) => readField(element, item, [...path, index], issues))
  }
  if (!kind.endsWith('multirange')) return readRange(element, json, path, issues)
  return readList(json, (item, index) => readRange(element, item, [...path, index], issues))
}

/** The type without its own maps. It keeps those of its elements, and its schema. */
function beforeMaps(type: AnyType): AnyType {
  const { element, schema } = type.definition
  if (element && type.family === 'array') return arrayOf(element)
  return schema ? new SqlType(jsonDefinition(type.name, schema)) : withoutMaps(type)
}

function hasShapeOf(json: unknown, example: unknown): boolean {
  if (Array.isArray(json)) {
    if (!Array.isArray(example)) return false
    return json.every((item, at) =>
      hasShapeOf(item, at < example.length ? example[at] : example[0]),
    )
  }
  if (!isPlainObject(json)) return json === null ? example === null : typeof json === typeof example
  if (!isPlainObject(example)) return false
  const keys = new Set([...Object.keys(json), ...Object.keys(example)])
  return [...keys].every(key => hasShapeOf(json[key], example[key]))
}

function resultOf(action: () => unknown): unknown {
  try {
    return action()
  } catch {
    return undefined
  }
}

/**
 * A body has the value in the map's own form where JSON can hold that, as the rows that a service
 * sends do. Otherwise it has the stored form. A map shows its form only by what it gives.
 */
function readMapped(type: AnyType, json: unknown, path: Path, issues: Issues): unknown {
  const base = beforeMaps(type)
  const count = issues.list.length
  let value = json
  if (
    !hasShapeOf(
      json,
      resultOf(() => type.decode(type.encode(json))),
    )
  ) {
    // A value of the map's form may be refused for its contents, which the stored form then tells.
    const stored = readPlain(base, json, path, issues)
    if (issues.list.length > count) return undefined
    value = type.decode(base.encode(stored))
    const hasOwnForm = resultOf(() => jsonCodec.encode(value)) && !isSameValue(value, stored)
    if (hasOwnForm) refuse('the value is not valid')
  }
  readPlain(base, base.decode(type.encode(value)), path, issues)
  return value
}
