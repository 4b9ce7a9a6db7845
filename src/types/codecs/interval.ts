import { type Codec, unreadable } from './codec.js'
import { encodeText } from './strings.js'

/** The default IntervalStyle, as in '1 year 2 mons -3 days +04:05:06.5'. */
const postgresStyle =
  /^(?=.)(?:([+-]?\d+) years? ?)?(?:([+-]?\d+) mons? ?)?(?:([+-]?\d+) days? ?)?(?:([+-]?)(\d+):(\d\d):(\d\d(?:\.\d+)?))?$/

function field(amount: string | undefined, unit: string, sign = ''): string {
  // Trimming the text, not parsing it, keeps a microsecond from becoming 1e-6.
  return amount && Number(amount) ? sign + amount.replace(/^\+?0?(?=\d)/, '') + unit : ''
}

/** Reads what IntervalStyle `iso_8601` would have sent, whichever of the two styles is set. */
export const intervalCodec: Codec<string> = {
  encode: encodeText,
  decode(text) {
    if (/^(?:P[-\dT][-\d.YMDTHS]+|-?infinity)$/.test(text)) return text
    const match = postgresStyle.exec(text)
    if (!match) unreadable("an interval in the IntervalStyle 'postgres' or 'iso_8601'")
    const [, years, months, days, clockSign, hours, minutes, seconds] = match
    const sign = clockSign === '-' ? '-' : ''
    const date = field(years, 'Y') + field(months, 'M') + field(days, 'D')
    const time = field(hours, 'H', sign) + field(minutes, 'M', sign) + field(seconds, 'S', sign)
    if (time) return `P${date}T${time}`
    return date ? `P${date}` : 'PT0S'
  },
}
