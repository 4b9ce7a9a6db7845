import { type Codec, expected, refuse, unreadable } from './codec.js'
import { float4Codec } from './numbers.js'

/** pgvector's `vector`, of this many dimensions or of any. */
export function vectorCodec(dimensions: number | undefined): Codec<number[]> {
  return {
    encode(value) {
      if (!Array.isArray(value)) expected('an array of numbers', value)
      if (value.length !== (dimensions ?? (value.length || 1))) {
        refuse(`expected ${dimensions ?? '1 or more'} dimensions, but got ${value.length}`)
      }
      const texts = Array.from(value, item => {
        const text = float4Codec.encode(item)
        return Number.isFinite(item) ? text : refuse('a vector cannot hold NaN or an infinity')
      })
      return `[${texts.join(',')}]`
    },
    decode(text) {
      if (text[0] !== '[' || !text.endsWith(']')) unreadable('a vector')
      return text.slice(1, -1).split(',').map(float4Codec.decode)
    },
  }
}
