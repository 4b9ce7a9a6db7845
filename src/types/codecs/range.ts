import { isRecord } from '../../common/js-values.js'
import type { Range } from '../info.js'
import { quoteElement } from './array.js'
import { type Codec, expected, unreadable } from './codec.js'
import { boolCodec } from './strings.js'

// Bounds are numbers and times, whose text holds no comma, quote or bracket.
const rangePattern = /^([[(])"?([^,"]*)"?,"?([^,"]*)"?([\])])$/

function flag(value: unknown, fallback: boolean): boolean {
  return value === undefined ? fallback : boolCodec.encode(value) === 't'
}

export function rangeCodec(bound: Codec): Codec<Range<unknown>> {
  const encodeBound = (value: unknown): string =>
    value === null ? '' : quoteElement(bound.encode(value))
  const decodeBound = (text: string | undefined): unknown => (text ? bound.decode(text) : null)

  return {
    encode(value) {
      if (!isRecord(value)) expected('an object with lower and upper', value)
      if (flag(value.empty, false)) return 'empty'
      const open = flag(value.lowerInclusive, true) ? '[' : '('
      const close = flag(value.upperInclusive, false) ? ']' : ')'
      return `${open}${encodeBound(value.lower)},${encodeBound(value.upper)}${close}`
    },
    decode(text) {
      const empty = text === 'empty'
      const [, open, lower, upper, close] = empty
        ? []
        : (rangePattern.exec(text) ?? unreadable('a range'))
      return {
        lower: decodeBound(lower),
        upper: decodeBound(upper),
        lowerInclusive: open === '[',
        upperInclusive: close === ']',
        empty,
      }
    },
  }
}

export function multirangeCodec(bound: Codec): Codec<Range<unknown>[]> {
  const range = rangeCodec(bound)
  return {
    encode(value) {
      if (!Array.isArray(value)) expected('an array of ranges', value)
      return `{${Array.from(value, range.encode).join(',')}}`
    },
    decode(text) {
      if (text === '{}') return []
      if (text[0] !== '{') unreadable('a multirange')
      return text
        .slice(1, -1)
        .split(/,(?=[[(])/)
        .map(range.decode)
    },
  }
}
