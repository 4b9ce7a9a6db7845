import { binary, call, cast, keyword, literal } from '../../ast/nodes.js'
import { checkOptions, oneOf } from '../../common/option-checks.js'
import type { NumberKind, OfKind, Pg, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { argument, argumentNodes, defineFunction, type SqlFunction } from '../define.js'
import { type Expr, make } from '../expr.js'
import { castOperand, checkExpression, isNullable, type Operand } from '../operand.js'
import type { NullOf, Typed } from '../typed.js'

const UNITS = [
  'microseconds',
  'milliseconds',
  'second',
  'minute',
  'hour',
  'day',
  'week',
  'month',
  'quarter',
  'year',
  'decade',
  'century',
  'millennium',
] as const

const FIELDS = [
  ...UNITS,
  'dow',
  'doy',
  'epoch',
  'isodow',
  'isoyear',
  'julian',
  'timezone',
  'timezone_hour',
  'timezone_minute',
] as const

const PARTS = ['years', 'months', 'weeks', 'days', 'hours', 'mins', 'secs'] as const

const DAY_AND_TIME = [pg.int4, pg.int4, pg.int4, pg.int4, pg.int4, pg.float8] as const

type Moment = 'timestamptz' | 'timestamp' | 'date'

type Truncated<T extends TypeInfo> = T['kind'] extends 'date' ? Pg['timestamp'] : T

/** `now`: when the transaction began. */
export const now = defineFunction('now', [], pg.timestamptz)
/** `clock_timestamp`: the time at this instant. */
export const clockTimestamp = defineFunction('clock_timestamp', [], pg.timestamptz)
/** `statement_timestamp`: when the statement began. */
export const statementTimestamp = defineFunction('statement_timestamp', [], pg.timestamptz)
/** `to_date(text, format)`. */
export const toDate = defineFunction('to_date', [pg.text, pg.text], pg.date)
/** `make_date(year, month, day)`. */
export const makeDate = defineFunction('make_date', [pg.int4, pg.int4, pg.int4], pg.date)
/** `make_time(hour, minute, second)`. */
export const makeTime = defineFunction('make_time', [pg.int4, pg.int4, pg.float8], pg.time)
/** `make_timestamp(year, month, day, hour, minute, second)`. */
export const makeTimestamp = defineFunction('make_timestamp', [...DAY_AND_TIME], pg.timestamp)
/** `make_timestamptz(year, month, day, hour, minute, second, zone?)`. */
export const makeTimestamptz = defineFunction(
  'make_timestamptz',
  [...DAY_AND_TIME, pg.text.optional()],
  pg.timestamptz,
)
/** `justify_days`: 30 days become a month. */
export const justifyDays = defineFunction('justify_days', [pg.interval], pg.interval)
/** `justify_hours`: 24 hours become a day. */
export const justifyHours = defineFunction('justify_hours', [pg.interval], pg.interval)
/** `justify_interval`: both, and with one sign for all parts. */
export const justifyInterval = defineFunction('justify_interval', [pg.interval], pg.interval)

/** `to_timestamp(seconds)` since 1970, or `to_timestamp(text, format)`. */
export const toTimestamp: SqlFunction<
  [seconds: Operand<Pg['float8']>] | [text: Operand<Pg['text']>, format: Operand<Pg['text']>],
  Pg['timestamptz'],
  never
> = (...args) => {
  const parameters = args.length > 1 ? [pg.text, pg.text] : [pg.float8]
  const node = call('to_timestamp', argumentNodes('to_timestamp', parameters, args))
  return make(node, pg.timestamptz, args.some(isNullable))
}

/** `CURRENT_DATE`, in the session's time zone. */
export function currentDate(): Expr<Pg['date']> {
  return make(keyword('CURRENT_DATE'), pg.date, false)
}

/**
 * `date_trunc`. A timestamptz is cut in the given time zone, or else the session's. A date gives a
 * timestamp, so that no time zone can move it.
 * @example fn.dateTrunc('month', fn.now(), 'Europe/Oslo')
 */
export function dateTrunc<T extends OfKind<Moment | 'interval'>, N extends null>(
  unit: (typeof UNITS)[number],
  time: Typed<T, N>,
  zone?: T['kind'] extends 'timestamptz' ? Operand<Pg['text'], never> : never,
): Expr<Truncated<T>, N> {
  const { node, type, isNullable } = checkExpression(time, 'dateTrunc')
  const isDate = type.kind === 'date'
  const args = [
    literal(oneOf(unit, UNITS, 'The unit of dateTrunc')),
    isDate ? cast(node, pg.timestamp) : node,
  ]
  if (zone !== undefined) args.push(argument(zone, pg.text, 'dateTrunc'))
  return make(call('date_trunc', args), isDate ? pg.timestamp : type, isNullable)
}

/**
 * `EXTRACT`, as a number.
 * @example fn.extract('year', fn.now())
 */
export function extract<N extends null>(
  field: (typeof FIELDS)[number],
  time: Typed<OfKind<Moment | 'time' | 'interval'>, N>,
): Expr<Pg['float8'], N> {
  const { node, isNullable } = checkExpression(time, 'extract')
  const name = keyword(oneOf(field, FIELDS, 'The field of extract').toUpperCase())
  return make(cast(call('EXTRACT', [binary(name, 'FROM', node)]), pg.float8), pg.float8, isNullable)
}

/**
 * `to_char`: a time or a number as text.
 * @example fn.toChar(fn.now(), 'YYYY-MM')
 */
export function toChar<N extends null, M extends null = never>(
  value: Typed<OfKind<Moment | 'time' | 'interval' | NumberKind>, N>,
  format: Operand<Pg['text'], M>,
): Expr<Pg['text'], N | NoInfer<M>> {
  const args = [checkExpression(value, 'toChar').node, argument(format, pg.text, 'toChar')]
  return make(call('to_char', args), pg.text, [value, format].some(isNullable))
}

/**
 * `age(later, earlier)` in years, months and days. With one argument, it is the age at midnight today.
 * @example fn.age(fn.now(), new Date('2000-01-01'))
 */
export function age<T extends OfKind<Moment>, N extends null, M extends null = never>(
  time: Typed<T, N>,
  earlier?: Operand<T, M>,
): Expr<Pg['interval'], N | NoInfer<M>> {
  const args = [checkExpression(time, 'age').node]
  if (earlier !== undefined) args.push(castOperand(earlier, time.type, 'an argument of age'))
  return make(call('age', args), pg.interval, [time, earlier].some(isNullable))
}

/** `LOCALTIME`: the time of day when the transaction began, in the session's time zone. */
export function localtime(): Expr<Pg['time']> {
  return make(keyword('LOCALTIME'), pg.time, false)
}

/** `LOCALTIMESTAMP`: `now`, as the wall-clock time of the session's time zone. */
export function localtimestamp(): Expr<Pg['timestamp']> {
  return make(keyword('LOCALTIMESTAMP'), pg.timestamp, false)
}

type IntervalParts = {
  readonly [Part in (typeof PARTS)[number]]?: Operand<Pg[Part extends 'secs' ? 'float8' : 'int4']>
}

/**
 * `make_interval`, from any of years, months, weeks, days, hours, mins and secs.
 * @example fn.makeInterval({ years: u.age, days: 10 })
 */
export function makeInterval<Parts extends IntervalParts>(
  parts: Parts & { readonly [Other in Exclude<keyof Parts, keyof IntervalParts>]: never },
): Expr<Pg['interval'], NullOf<Parts[keyof Parts]>> {
  checkOptions(parts, PARTS, 'makeInterval')
  // A part that is undefined is refused, as leaving it out would move a limit in a filter.
  const args = PARTS.filter(part => part in parts).map(part => {
    const value = argument(parts[part], part === 'secs' ? pg.float8 : pg.int4, 'makeInterval')
    return binary(keyword(part), '=>', value)
  })
  return make(call('make_interval', args), pg.interval, Object.values(parts).some(isNullable))
}

/**
 * `date_bin`: the start of the stretch of this length that the time is in, counted from the origin.
 * @example fn.dateBin('15 minutes', fn.now(), new Date('2000-01-01'))
 */
export function dateBin<T extends OfKind<'timestamptz' | 'timestamp'>, N extends null>(
  stride: Operand<Pg['interval'], never>,
  time: Typed<T, N>,
  origin: Operand<NoInfer<T>, never>,
): Expr<T, N> {
  const { node, type, isNullable } = checkExpression(time, 'dateBin')
  const args = [argument(stride, pg.interval, 'dateBin'), node, argument(origin, type, 'dateBin')]
  return make(call('date_bin', args), type, isNullable)
}

/** `isfinite`: it is neither infinity nor -infinity. */
function isFiniteTime<N extends null>(
  time: Typed<OfKind<Moment | 'interval'>, N>,
): Expr<Pg['bool'], N> {
  return make(call('isfinite', [checkExpression(time, 'isFinite').node]), pg.bool, time.isNullable)
}

export { isFiniteTime as isFinite }
