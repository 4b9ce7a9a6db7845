import { isDate } from '../../common/js-values.js'
import { calendarDate, DAY_MS, daysSinceEpoch, isRealDate } from './calendar.js'
import { type Codec, expected, refuse, unreadable } from './codec.js'
import { formatCommon } from './common-timestamps.js'
import { checkedTextCodec } from './strings.js'

const MAX_DATE_MS = 8.64e15
const FIRST_POSTGRES_DAY = daysSinceEpoch(-4713, 11, 24)

/** Both PostgreSQL's ISO output and ISO 8601 proper. */
const timestampPattern =
  /^([+-]?\d{4,6})-(\d\d)-(\d\d)[ T](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,6}))?)?(Z|[+-]\d\d(?::?\d\d){0,2})?( BC)?$/

/** A point in UTC. One number of milliseconds would lose digits in the far years. */
interface Instant {
  readonly days: number
  readonly ms: number
  /** Digits past the milliseconds. */
  readonly micros: number
  readonly zone: string | undefined
}

function isInfinite(text: unknown): text is string {
  return text === 'infinity' || text === '-infinity'
}

function zoneSeconds(zone: string): number {
  const digits = zone.slice(1).replaceAll(':', '').padEnd(6, '0')
  const seconds = +digits.slice(0, 2) * 3600 + +digits.slice(2, 4) * 60 + +digits.slice(4)
  return zone[0] === '-' ? -seconds : seconds
}

function parseInstant(text: string): Instant | undefined {
  const match = timestampPattern.exec(text)
  if (!match) return undefined
  const [, yearOfEra, month, day, hour, minute, second = '0', fraction = '', zone, bc] = match
  const year = bc ? 1 - Number(yearOfEra) : Number(yearOfEra)
  const isRealTime = Number(hour) < 24 && Number(minute) < 60 && Number(second) < 60
  if (!isRealTime || !isRealDate(year, Number(month), Number(day))) return undefined

  const micros = Number(fraction.padEnd(6, '0'))
  const seconds = Number(hour) * 3600 + Number(minute) * 60 + Number(second)
  const ms = (seconds - zoneSeconds(zone ?? 'Z')) * 1000 + Math.floor(micros / 1000)
  const carry = Math.floor(ms / DAY_MS)
  const days = daysSinceEpoch(year, Number(month), Number(day)) + carry
  return { days, ms: ms - carry * DAY_MS, micros: micros % 1000, zone }
}

function pad(value: number, length: number): string {
  return `${value}`.padStart(length, '0')
}

function formatClock(ms: number): string {
  const hour = pad(Math.floor(ms / 3_600_000), 2)
  const minute = pad(Math.floor(ms / 60_000) % 60, 2)
  return `${hour}:${minute}:${pad(Math.floor(ms / 1000) % 60, 2)}.${pad(ms % 1000, 3)}`
}

function formatForServer(days: number, ms: number, suffix: string): string {
  if (days < FIRST_POSTGRES_DAY) refuse('PostgreSQL has no time before 4714 BC')
  const [year, month, day] = calendarDate(days)
  const rest = `-${pad(month, 2)}-${pad(day, 2)} ${formatClock(ms)}${suffix}`
  return year > 0 ? pad(year, 4) + rest : `${pad(1 - year, 4)}${rest} BC`
}

function formatIso({ days, ms, micros }: Instant): string {
  const [year, month, day] = calendarDate(days)
  const sign = year < 0 ? '-' : '+'
  const isoYear = year < 0 || year > 9999 ? sign + pad(Math.abs(year), 6) : pad(year, 4)
  return `${isoYear}-${pad(month, 2)}-${pad(day, 2)}T${formatClock(ms)}${pad(micros, 3)}`
}

function readInstant(text: string, hasZone: boolean): Instant {
  const instant = parseInstant(text)
  if (!instant || (instant.zone !== undefined) !== hasZone) {
    unreadable(`a timestamp ${hasZone ? 'with' : 'without'} a time zone in the ISO DateStyle`)
  }
  return instant
}

export function timestampCodec(hasZone: boolean): Codec<Date> {
  return {
    encode(value) {
      if (!isDate(value)) expected('a Date', value)
      const time = value.getTime()
      if (Number.isNaN(time)) refuse('the Date is invalid')
      if (Math.abs(time) === MAX_DATE_MS) return time > 0 ? 'infinity' : '-infinity'
      const days = Math.floor(time / DAY_MS)
      const ms = time - days * DAY_MS
      return formatCommon(days, ms, hasZone) ?? formatForServer(days, ms, hasZone ? '+00' : '')
    },
    decode(text) {
      if (isInfinite(text)) return new Date(text === 'infinity' ? MAX_DATE_MS : -MAX_DATE_MS)
      const { days, ms } = readInstant(text, hasZone)
      const time = days * DAY_MS + ms
      if (time >= MAX_DATE_MS) refuse('the time is past the last Date, so it needs a string type')
      return new Date(time)
    },
    isBare: true,
  }
}

export function timestampStringCodec(hasZone: boolean): Codec<string> {
  const utc = hasZone ? 'Z' : ''
  const wanted = `an ISO 8601 string such as '2024-03-01T12:00:00${utc}'`
  return {
    encode(value) {
      if (isInfinite(value)) return value
      if (typeof value !== 'string') expected(wanted, value)
      const instant = parseInstant(value)
      // Without an offset, the session's time zone would decide what is stored.
      if (!instant || (hasZone && !instant.zone)) refuse(`expected ${wanted}`)
      const suffix = pad(instant.micros, 3) + (hasZone ? '+00' : '')
      return formatForServer(instant.days, instant.ms, suffix)
    },
    decode: text => (isInfinite(text) ? text : formatIso(readInstant(text, hasZone)) + utc),
  }
}

export const dateCodec = checkedTextCodec("a date such as '2024-03-01'", text => {
  const [, year, month, day, bc] = /^(\d{4,7})-(\d\d)-(\d\d)( BC)?$/.exec(text) ?? []
  if (!Number(year)) return isInfinite(text)
  return isRealDate(bc ? 1 - Number(year) : Number(year), Number(month), Number(day))
})

export const timeCodec = checkedTextCodec("a time such as '12:30:00'", text =>
  /^(?:(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,6})?)?|24:00(?::00)?)$/.test(text),
)
