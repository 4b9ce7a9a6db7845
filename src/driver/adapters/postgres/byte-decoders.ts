// Making a string of a value costs more than all the decoding after it. For the commonest types,
// tusq's statements read the value straight from the bytes, and leave any odd one to its codec.
import { parseCommon } from '../../../types/codecs/common-timestamps.js'
import * as pg from '../../../types/pg.js'

type ByteDecoder = (bytes: Buffer, start: number, end: number) => unknown

const MINUS = 45
const ZERO = 48
const TRUE = 116

/** The column is known to be an int2 or an int4, so there is nothing to check. */
function decodeInteger(bytes: Buffer, start: number, end: number): number {
  const isNegative = bytes[start] === MINUS
  let value = 0
  for (let at = isNegative ? start + 1 : start; at < end; at++) {
    value = value * 10 + (bytes[at] ?? ZERO) - ZERO
  }
  return isNegative ? -value : value
}

function timestampDecoder(hasZone: boolean): ByteDecoder {
  return (bytes, start, end) => {
    const time = parseCommon(bytes, start, end, hasZone)
    return Number.isNaN(time) ? bytes.toString('utf8', start, end) : new Date(time)
  }
}

/** The driver calls `decode` in place of `parser`, which here only says whose work it does. */
const INTEGER = { parser: pg.int4.decode, decode: decodeInteger }

const byOid = new Map<number, { parser: unknown; decode: ByteDecoder }>([
  [16, { parser: pg.bool.decode, decode: (bytes, start) => bytes[start] === TRUE }],
  [21, INTEGER],
  [23, INTEGER],
  [1114, { parser: pg.timestamp.decode, decode: timestampDecoder(false) }],
  [1184, { parser: pg.timestamptz.decode, decode: timestampDecoder(true) }],
])

/**
 * Each statement has its own description of a column, and that is where the driver looks. So this
 * works on the user's instance too, and leaves its types as they are.
 */
export function useByteDecoder(column: { readonly type: number; readonly parser?: unknown }): void {
  const ours = byOid.get(column.type)
  if (ours && column.parser !== ours.parser) Object.assign(column, ours)
}
