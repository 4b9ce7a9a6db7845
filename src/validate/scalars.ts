// Values that are not made of others.
import { isBytes, isDate } from '../common/js-values.js'
import { expected, refuse } from '../types/codecs/codec.js'
import * as pg from '../types/pg.js'
import type { AnyType } from '../types/sql-type.js'
import { checkAddress } from './addresses.js'
import { checkDecimal } from './decimals.js'
import { checkDay, checkInterval } from './times.js'

function toBigint(json: unknown): unknown {
  if (typeof json === 'string' && /^-?\d{1,19}$/.test(json)) return BigInt(json)
  const isNumber = typeof json === 'number' || typeof json === 'bigint'
  return isNumber ? BigInt(pg.int8.encode(json)) : refuse('expected a whole number of 64 bits')
}

function toDate(type: AnyType, json: unknown): unknown {
  const asString = type.kind === 'timestamp' ? pg.timestampAsString : pg.timestamptzAsString
  // Some languages write nanoseconds.
  const iso = typeof json === 'string' ? json.replace(/(?<=\.\d{6})\d{1,3}/, '') : json
  return isDate(json) ? json : type.decode(asString.encode(iso))
}

function toBytes(json: unknown): unknown {
  if (isBytes(json)) return json
  const wanted = "bytes in hex, such as '\\x0a1b'"
  if (typeof json !== 'string') expected(wanted, json)
  const isHex = json.length % 2 === 0 && /^\\x[\dA-Fa-f]*$/.test(json)
  return isHex ? pg.bytea.decode(json.toLowerCase()) : refuse(`expected ${wanted}`)
}

/** What JSON cannot hold comes as a string. The value itself will do too. */
function fromJson(type: AnyType, json: unknown): unknown {
  if (type.kind === 'int8') return toBigint(json)
  if (type.kind === 'numeric') return type.encode(json)
  if (type.kind === 'bytea') return toBytes(json)
  const isOfDates = type.decode === pg.timestamptz.decode || type.decode === pg.timestamp.decode
  return isOfDates ? toDate(type, json) : json
}

/** The server counts code points, where JavaScript counts their halves too. */
function checkLength(text: string, [limit]: readonly number[]): void {
  if (limit === undefined || text.length <= limit) return
  if (text.length > 2 * limit || [...text].length > limit) {
    refuse(`expected at most ${limit} characters`)
  }
}

/** Refuses what the codec would leave for the server to refuse. */
function checkFits({ name, kind, definition }: AnyType, text: string): void {
  const sizes = definition.modifier?.match(/-?\d+/g)?.map(Number) ?? []
  if (kind === 'text') checkLength(text, sizes)
  else if (kind === 'numeric') checkDecimal(text, sizes)
  else if (kind === 'inet') checkAddress(text, name === 'cidr')
  else if (kind === 'interval') checkInterval(text)
  else if (kind === 'date' || kind.startsWith('timestamp')) checkDay(text)
}

export function readScalar(type: AnyType, json: unknown): unknown {
  const value = fromJson(type, json)
  checkFits(type, type.encode(value))
  return value
}
