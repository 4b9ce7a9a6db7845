import { isStorable } from '../../common/quote.js'
import { type Codec, expected, refuse, unreadable } from './codec.js'

export function encodeText(value: unknown): string {
  if (typeof value !== 'string') expected('a string', value)
  return isStorable(value) ? value : refuse('text cannot hold a NUL or a lone surrogate')
}

export const textCodec: Codec<string> = { encode: encodeText, decode: text => text }

/** Text that passes `isValid` in both directions. */
export function checkedTextCodec(
  wanted: string,
  isValid: (text: string) => boolean,
): Codec<string> {
  return {
    encode(value) {
      if (typeof value !== 'string') expected(wanted, value)
      return isValid(value) ? value : refuse(`expected ${wanted}`)
    },
    decode: text => (isValid(text) ? text : unreadable(wanted)),
  }
}

const uuidPattern = /^[\da-f]{8}(?:-?[\da-f]{4}){3}-?[\da-f]{12}$/i

export const uuidCodec = checkedTextCodec('a UUID', text => uuidPattern.test(text))

export function enumCodec(labels: readonly string[]): Codec<string> {
  const known = new Set(labels)
  return checkedTextCodec(`one of the labels ${labels.join(', ')}`, text => known.has(text))
}

export const boolCodec: Codec<boolean> = {
  encode(value) {
    if (typeof value !== 'boolean') expected('a boolean', value)
    return value ? 't' : 'f'
  },
  decode: text => text === 't' || (text === 'f' ? false : unreadable('a boolean')),
  isBare: true,
}
