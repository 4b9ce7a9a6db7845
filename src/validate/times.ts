import { daysSinceEpoch } from '../types/codecs/calendar.js'
import { refuse } from '../types/codecs/codec.js'

const FIRST_DAY = daysSinceEpoch(-4713, 11, 24)
/** That of a timestamp. A date could be later, but no body needs one. */
const LAST_DAY = daysSinceEpoch(294_276, 12, 31)

// No sum of amounts with eight digits overflows.
const AMOUNT = String.raw`[+-]?\d{1,8}`
const SECONDS = String.raw`${AMOUNT}(?:\.\d{1,6})?`

function optional(units: readonly string[], spell: (unit: string) => string): string {
  return units.map(unit => `(?:${spell(unit)})?`).join('')
}

function intervalPattern(): RegExp {
  const letters = (units: string): string => optional([...units], unit => AMOUNT + unit)
  const words = (...units: string[]): string => optional(units, unit => `${AMOUNT} ${unit}s? `)
  const iso = `P(?! )${letters('YMWD')}(?:T(?! )${letters('HM')}(?:${SECONDS}S)?)? `
  const clock = String.raw`${AMOUNT}:[0-5]\d(?::[0-5]\d(?:\.\d{1,6})?)? `
  const time = `${clock}|${words('hour', 'min(?:ute)?')}(?:${SECONDS} sec(?:ond)?s? )?`
  return new RegExp(`^(?:${iso}|${words('year', 'mon(?:th)?', 'week', 'day')}(?:${time}))$`)
}

let interval: RegExp | undefined

export function checkInterval(text: string): void {
  interval ??= intervalPattern()
  if (!interval.test(`${text} `) || /^P.*\+/.test(text)) {
    refuse("expected a duration such as 'P1DT12H' or '1 day 12 hours'")
  }
}

/** The day of a date or a timestamp as its codec writes it, counted from 1970. */
export function dayOf(text: string): number {
  if (text.endsWith('infinity')) return text[0] === '-' ? -Infinity : Infinity
  const [year = 0, month = 0, day = 0] = text.split(/[- ]/, 3).map(Number)
  return daysSinceEpoch(text.endsWith('BC') ? 1 - year : year, month, day)
}

export function checkDay(text: string): void {
  const day = dayOf(text)
  if (Number.isFinite(day) && (day < FIRST_DAY || day > LAST_DAY)) {
    refuse('expected a year from 4713 BC to 294276')
  }
}
