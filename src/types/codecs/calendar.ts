// The proleptic Gregorian calendar in plain arithmetic. `Date.UTC` is slower, reads the years
// 0 to 99 as 19xx, and ends before PostgreSQL's last year. The year 0 is 1 BC.

export const DAY_MS = 86_400_000

const DAYS_IN_400_YEARS = 146_097
const MARCH_OF_YEAR_0_TO_1970 = 719_468

export type CalendarDate = readonly [year: number, month: number, day: number]

/** Counts years from March, which puts the leap day last. */
export function daysSinceEpoch(year: number, month: number, day: number): number {
  const years = month > 2 ? year : year - 1
  const months = month > 2 ? month - 3 : month + 9
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400)
  const dayOfYear = Math.floor((153 * months + 2) / 5) + day - 1
  return years * 365 + leapDays + dayOfYear - MARCH_OF_YEAR_0_TO_1970
}

export function calendarDate(days: number): CalendarDate {
  // The average year gives a guess that is at most one too high.
  let year = Math.floor(((days + MARCH_OF_YEAR_0_TO_1970 + 2) * 400) / DAYS_IN_400_YEARS)
  if (daysSinceEpoch(year, 3, 1) > days) year--
  const dayOfYear = days - daysSinceEpoch(year, 3, 1)
  const months = Math.floor((5 * dayOfYear + 2) / 153)
  const day = dayOfYear - Math.floor((153 * months + 2) / 5) + 1
  return months < 10 ? [year, months + 3, day] : [year + 1, months - 9, day]
}

export function isRealDate(year: number, month: number, day: number): boolean {
  if (month < 1 || month > 12 || day < 1) return false
  return day <= 28 || calendarDate(daysSinceEpoch(year, month, day))[2] === day
}
