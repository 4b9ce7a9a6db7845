import { MAX_ARRAY_TEXT } from '../../common/limits.js'
import { type Codec, expected, refuse, unreadable } from './codec.js'

const QUOTE = 34
const COMMA = 44
const BACKSLASH = 92
const OPEN = 123
const CLOSE = 125

/** What an array needs to know of its element's type. */
export interface Element extends Codec {
  readonly isNullable: boolean
  readonly family: string
}

/** Quotes an element of an array, or a bound of a range. */
export function quoteElement(text: string): string {
  const needsEscapes = text.includes('"') || text.includes('\\')
  return `"${needsEscapes ? text.replace(/["\\]/g, '\\$&') : text}"`
}

/** Texts are joined a few at a time, so that the garbage collector never has to move them. */
const JOIN_EVERY = 1024

const TOO_LONG = `the list takes more than ${MAX_ARRAY_TEXT} characters: split it, or use db.copyIn`

export function arrayText(
  values: readonly unknown[],
  encode: (value: unknown, index: number) => string,
): string {
  const parts: string[] = []
  let length = 0
  for (let start = 0; start < values.length; start += JOIN_EVERY) {
    const end = Math.min(start + JOIN_EVERY, values.length)
    const texts: string[] = []
    for (let index = start; index < end; index++) {
      const text = encode(values[index], index)
      length += text.length + 1
      if (length > MAX_ARRAY_TEXT) refuse(TOO_LONG)
      texts.push(text)
    }
    parts.push(texts.join(','))
  }
  return `{${parts.join(',')}}`
}

function dimensionsOf(value: unknown, depth: number): string {
  if (depth === 0 || !Array.isArray(value)) return ''
  return `${value.length},${dimensionsOf(value[0], depth - 1)}`
}

function checkRectangular(rows: readonly unknown[], depth: number): void {
  const dimensions = dimensionsOf(rows[0], depth)
  for (const row of rows) {
    if (!Array.isArray(row) || row.length === 0 || dimensionsOf(row, depth) !== dimensions) {
      refuse('the inner arrays must all have one length, and cannot be empty or null')
    }
  }
}

function encodeElement(element: Element, value: unknown): string {
  if (value === null && element.isNullable) return 'NULL'
  const text = element.encode(value)
  return element.isBare || element.family === 'array' ? text : quoteElement(text)
}

/** Finds the comma or brace that ends the element at `start`. */
function endOfElement(text: string, start: number): number {
  let depth = 0
  let isQuoted = false
  for (let i = start; i < text.length; i++) {
    const code = text.charCodeAt(i)
    if (code === BACKSLASH) i++
    else if (code === QUOTE) isQuoted = !isQuoted
    else if (isQuoted) continue
    else if (code === OPEN) depth++
    else if (depth === 0 && (code === COMMA || code === CLOSE)) return i
    else if (code === CLOSE) depth--
  }
  return unreadable('an array')
}

function decodeElement(element: Element, text: string): unknown {
  if (text === 'NULL') {
    return element.isNullable ? null : refuse('an element is NULL, so its type needs .nullable()')
  }
  const first = text.charCodeAt(0)
  if ((first === OPEN) !== (element.family === 'array')) {
    unreadable('an array with the declared number of dimensions')
  }
  if (first !== QUOTE) return element.decode(text)
  const inner = text.slice(1, -1)
  return element.decode(inner.includes('\\') ? inner.replace(/\\(.)/gs, '$1') : inner)
}

export function arrayCodec(element: Element, dimensions: number): Codec<unknown[]> {
  return {
    encode(value) {
      if (!Array.isArray(value)) expected('an array', value)
      if (dimensions > 1) checkRectangular(value, dimensions - 1)
      return arrayText(value, item => encodeElement(element, item))
    },
    decode(text) {
      // An array that does not start at 1 comes after its bounds: [0:1]={a,b}
      const open = text[0] === '[' ? text.indexOf('=') + 1 : 0
      if (text[open] !== '{' || !text.endsWith('}')) unreadable('an array')
      const items: unknown[] = []
      for (let start = open + 1; start < text.length - 1; ) {
        const end = endOfElement(text, start)
        items.push(decodeElement(element, text.slice(start, end)))
        start = end + 1
      }
      return items
    },
    isBare: false,
  }
}
