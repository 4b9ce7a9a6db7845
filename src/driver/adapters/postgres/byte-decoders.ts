// Making a string of a value costs more than all the decoding after it. For the commonest types,
// tusq's own pools read the value straight from the bytes, and leave any odd one to its codec.
import type postgres from 'postgres'
import { parseCommon } from '../../../types/codecs/common-timestamps.js'
import * as pg from '../../../types/pg.js'
import type { AnyType } from '../../../types/sql-type.js'

type ByteDecoder = (bytes: Buffer, start: number, end: number) => unknown

const MINUS = 45
const ZERO = 48
const TRUE = 116

/** The column is known to be an int2 or an int4, so there is nothing to check. */
function decodeInteger(bytes: Buffer, start: number, end: number): number {
  const isNegative = bytes[start] === MINUS
  let value = 0
  for (let at = isNegative ? start + 1 : start; at < end; at++) {
    value = value * 10 + (bytes[at] as number) - ZERO
  }
  return isNegative ? -value : value
}

function timestampDecoder(hasZone: boolean): ByteDecoder {
  return (bytes, start, end) => {
    const time = parseCommon(bytes, start, end, hasZone)
    return Number.isNaN(time) ? bytes.toString('utf8', start, end) : new Date(time)
  }
}

/** The driver calls `decode` in place of `parse`, which here only says whose work it does. */
function driverType(
  oids: [number, ...number[]],
  type: AnyType,
  decode: ByteDecoder,
): postgres.PostgresType {
  return { to: oids[0], from: oids, parse: type.decode, serialize: type.encode, decode }
}

/** For the `types` of a pool. */
export const byteDecoders = {
  integer: driverType([23, 21], pg.int4, decodeInteger),
  bool: driverType([16], pg.bool, (bytes, start) => bytes[start] === TRUE),
  timestamp: driverType([1114], pg.timestamp, timestampDecoder(false)),
  timestamptz: driverType([1184], pg.timestamptz, timestampDecoder(true)),
}
