import { cureOf, hasTag, isExpression } from '../../common/js-values.js'
import { MAX_DEPTH } from '../../common/limits.js'
import { type Codec, expected, refuse, unreadable } from './codec.js'
import { encodeText } from './strings.js'

/** Refuses whatever `JSON.stringify` would drop or turn into something else. */
function checkJson(value: unknown, depth: number): void {
  if (value === null || typeof value === 'boolean') return
  if (typeof value === 'string') {
    encodeText(value)
  } else if (typeof value === 'number') {
    if (!Number.isFinite(value)) refuse('JSON cannot hold NaN or an infinity')
  } else if (typeof value !== 'object') {
    expected('a JSON value', value)
  } else if (depth > MAX_DEPTH) {
    refuse(`the JSON is circular, or nests more than ${MAX_DEPTH} levels deep`)
  } else if (Array.isArray(value)) {
    for (const item of value) checkJson(item, depth + 1)
  } else {
    checkJsonObject(value, depth)
  }
}

function checkJsonObject(object: { toJSON?: unknown }, depth: number): void {
  if (isExpression(object)) {
    refuse('a value cannot hold an expression: use fn.jsonbBuildObject or fn.array')
  }
  const cure = cureOf(object)
  if (cure) refuse(`it holds a piece of SQL. ${cure.slice(0, -1)}`)
  if (!hasTag(object, 'Object') || typeof object.toJSON === 'function') {
    refuse(`a ${object.constructor?.name} would not come back from JSON as it went in: convert it`)
  }
  for (const [key, value] of Object.entries(object)) {
    encodeText(key)
    if (value !== undefined) checkJson(value, depth + 1)
  }
}

export const jsonCodec: Codec = {
  encode(value) {
    checkJson(value, 0)
    return JSON.stringify(value)
  },
  decode(text) {
    try {
      return JSON.parse(text)
    } catch {
      // The parser's own message quotes the text.
      return unreadable('JSON')
    }
  },
}
