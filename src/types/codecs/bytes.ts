import { isBytes } from '../../common/js-values.js'
import { type Codec, expected, unreadable } from './codec.js'

const HEX_DIGITS = '0123456789abcdef'

function digitAt(text: string, index: number): number {
  const code = text.charCodeAt(index)
  return code < 97 ? code - 48 : code - 87
}

export const byteaCodec: Codec<Uint8Array> = {
  encode(value) {
    if (!isBytes(value)) expected('a Uint8Array', value)
    const digits = new Uint8Array(value.length * 2)
    let at = 0
    for (const byte of value) {
      digits[at++] = HEX_DIGITS.charCodeAt(byte >> 4)
      digits[at++] = HEX_DIGITS.charCodeAt(byte & 15)
    }
    return `\\x${new TextDecoder().decode(digits)}`
  },
  decode(text) {
    if (text.length % 2 === 1 || !/^\\x[\da-f]*$/.test(text)) {
      unreadable("bytes in hex (bytea_output must be 'hex')")
    }
    const bytes = new Uint8Array(text.length / 2 - 1)
    for (let i = 0; i < bytes.length; i++) {
      bytes[i] = digitAt(text, 2 * i + 2) * 16 + digitAt(text, 2 * i + 3)
    }
    return bytes
  },
}
