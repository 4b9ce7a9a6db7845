// Decimal numbers, exactly, and in time that is linear in their text.
import { refuse } from '../types/codecs/codec.js'

/** What a numeric without a precision holds. */
const MAX_WHOLE_DIGITS = 131_072
const MAX_FRACTION_DIGITS = 16_383

/** The number is `sign` × 0.`digits` × 10 ^ `point`. The digits of zero are empty. */
interface Decimal {
  readonly sign: number
  readonly digits: string
  readonly point: number
}

/** Takes what the codec of numerics gives. */
function parseDecimal(text: string): Decimal {
  const match = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text)
  if (!match) refuse('expected a finite number')
  const [, sign, whole = '', fraction = '', exponent = '0'] = match
  const digits = (whole + fraction).replace(/^0+/, '')
  const scale = fraction.length - Number(exponent)
  const point = digits.length - scale
  if (point > MAX_WHOLE_DIGITS || scale > MAX_FRACTION_DIGITS) {
    refuse('the number has more digits than PostgreSQL holds')
  }
  return { sign: digits === '' ? 0 : sign === '-' ? -1 : 1, digits, point }
}

/** The server rounds to the scale first, which may carry into one more digit. */
export function checkDecimal(text: string, [precision, scale = 0]: readonly number[]): void {
  const { sign, digits, point } = parseDecimal(text)
  if (precision === undefined || sign === 0) return
  const room = precision - scale
  const carries = point === room && digits >= `${'9'.repeat(precision)}5`
  if (point > room || carries) {
    refuse(`expected a number of at most ${precision} digits, ${scale} of them after the point`)
  }
}

export function isGreater(first: string, second: string): boolean {
  const [a, b] = [parseDecimal(first), parseDecimal(second)]
  if (a.sign !== b.sign || a.sign === 0) return a.sign > b.sign
  const [large, small] = a.sign > 0 ? [a, b] : [b, a]
  if (large.point !== small.point) return large.point > small.point
  return large.digits > small.digits.padEnd(large.digits.length, '0')
}
