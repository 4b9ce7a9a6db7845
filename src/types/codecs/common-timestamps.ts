// A fast way for the timestamps that nearly all rows have: those in the years 1 to 9999.
// Whatever it declines goes the general way, and the tests hold the two to the same results.
import { calendarDate, DAY_MS, daysSinceEpoch, isRealDate } from './calendar.js'

const SPACE = 32
const PLUS = 43
const MINUS = 45
const DOT = 46
const ZERO = 48
const COLON = 58

/** Where the digits of the milliseconds are, if there are any. */
const FRACTION_START = 20

/** NaN for any other character. */
function digit(codes: Uint8Array, at: number): number {
  const value = (codes[at] ?? 0) - ZERO
  return value >= 0 && value <= 9 ? value : Number.NaN
}

/** Two digits after a separator. */
function field(codes: Uint8Array, at: number, separator: number): number {
  return codes[at] === separator ? digit(codes, at + 1) * 10 + digit(codes, at + 2) : Number.NaN
}

function zoneMinutes(codes: Uint8Array, at: number, end: number): number {
  const sign = codes[at] === MINUS ? MINUS : PLUS
  if (end !== at + 3 && end !== at + 6) return Number.NaN
  const minutes = field(codes, at, sign) * 60 + (end === at + 6 ? field(codes, at + 3, COLON) : 0)
  return sign === MINUS ? -minutes : minutes
}

/** The milliseconds since 1970 of the server's `2024-03-01 12:00:00.5+01`, or else NaN. */
export function parseCommon(
  codes: Uint8Array,
  start: number,
  end: number,
  hasZone: boolean,
): number {
  let at = start + FRACTION_START - 1
  if (at > end) return Number.NaN
  let year = 0
  for (let index = start; index < start + 4; index++) year = year * 10 + digit(codes, index)
  const month = field(codes, start + 4, MINUS)
  const day = field(codes, start + 7, MINUS)
  const hour = field(codes, start + 10, SPACE)
  const minute = field(codes, start + 13, COLON)
  const second = field(codes, start + 16, COLON)
  if (!(hour < 24 && minute < 60 && second < 60 && isRealDate(year, month, day))) return Number.NaN
  let ms = daysSinceEpoch(year, month, day) * DAY_MS + (hour * 3600 + minute * 60 + second) * 1000

  if (at < end && codes[at] === DOT) {
    for (let worth = 100; ++at < end && digit(codes, at) >= 0; worth = (worth / 10) | 0) {
      ms += digit(codes, at) * worth
    }
    const digits = at - start - FRACTION_START
    if (digits < 1 || digits > 6) return Number.NaN
  }
  if (hasZone) return ms - zoneMinutes(codes, at, end) * 60_000
  return at === end ? ms : Number.NaN
}

function codesOf(text: string): number[] {
  return Array.from(text, character => character.charCodeAt(0))
}

// Filled in place, which makes one string where joining the parts would make a dozen.
const withZone = codesOf('0000-00-00 00:00:00.000+00')
const withoutZone = codesOf('0000-00-00 00:00:00.000')

function fill(codes: number[], start: number, length: number, value: number): void {
  let rest = value | 0
  for (let at = start + length - 1; at >= start; at--) {
    codes[at] = ZERO + (rest % 10)
    rest = (rest / 10) | 0
  }
}

/** The text for the server, of a day since 1970 and the milliseconds into it. */
export function formatCommon(days: number, ms: number, hasZone: boolean): string | undefined {
  const [year, month, day] = calendarDate(days)
  if (year < 1 || year > 9999) return undefined
  const codes = hasZone ? withZone : withoutZone
  const seconds = (ms / 1000) | 0
  fill(codes, 0, 4, year)
  fill(codes, 5, 2, month)
  fill(codes, 8, 2, day)
  fill(codes, 11, 2, seconds / 3600)
  fill(codes, 14, 2, (seconds % 3600) / 60)
  fill(codes, 17, 2, seconds % 60)
  fill(codes, FRACTION_START, 3, ms - seconds * 1000)
  return String.fromCharCode.apply(null, codes)
}
