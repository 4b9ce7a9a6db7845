import { type Codec, expected, refuse, unreadable } from './codec.js'

const MINUS = 45
const ZERO = 48
const decimal = /^(?:[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|Infinity)|NaN)$/i

/** Stricter than `Number`, which reads '', '0x1f' and '1e3' too, and faster on short text. */
function decodeInteger(text: string): number {
  const start = text.charCodeAt(0) === MINUS ? 1 : 0
  if (text.length === start) unreadable('an integer')
  let value = 0
  for (let i = start; i < text.length; i++) {
    const digit = text.charCodeAt(i) - ZERO
    if (digit < 0 || digit > 9) unreadable('an integer')
    value = value * 10 + digit
  }
  if (value > Number.MAX_SAFE_INTEGER) refuse('the integer is past 2^53, so it needs pg.int8')
  return start === 1 ? -value : value
}

export function integerCodec(min: number, max: number): Codec<number> {
  return {
    encode(value) {
      if (typeof value !== 'number') expected('a number', value)
      if (!Number.isInteger(value) || value < min || value > max) {
        refuse(`expected a whole number from ${min} to ${max}`)
      }
      return `${value}`
    },
    decode: decodeInteger,
    isBare: true,
  }
}

export const safeIntegerCodec = integerCodec(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER)

export const bigintCodec: Codec<bigint> = {
  encode(value) {
    if (typeof value === 'number') return safeIntegerCodec.encode(value)
    if (typeof value !== 'bigint') expected('a bigint', value)
    return BigInt.asIntN(64, value) === value ? `${value}` : refuse('expected at most 64 bits')
  },
  decode: text => (/^-?\d+$/.test(text) ? BigInt(text) : unreadable('an integer')),
  isBare: true,
}

export const numericCodec: Codec<string> = {
  encode(value) {
    if (typeof value === 'number' && !Number.isFinite(value)) {
      refuse("expected a finite number. To store NaN or Infinity, pass it as a string, as in 'NaN'")
    }
    if (typeof value === 'number' || typeof value === 'bigint') return `${value}`
    if (typeof value !== 'string') expected('a string, a number or a bigint', value)
    return decimal.test(value) ? value : refuse("expected a decimal number such as '12.50'")
  },
  decode: text => (decimal.test(text) ? text : unreadable('a number')),
  isBare: true,
}

export const float8Codec: Codec<number> = {
  encode(value) {
    if (typeof value !== 'number') expected('a number', value)
    return Object.is(value, -0) ? '-0' : `${value}`
  },
  decode: text => Number(numericCodec.decode(text)),
  isBare: true,
}

export const float4Codec: Codec<number> = {
  encode(value) {
    const text = float8Codec.encode(value)
    const size = Math.abs(Number(text))
    const rounded = Math.fround(size)
    const isLost = rounded !== size && (rounded === 0 || rounded === Number.POSITIVE_INFINITY)
    return isLost ? refuse('the number is out of range, so it needs pg.float8') : text
  },
  decode: float8Codec.decode,
  isBare: true,
}
