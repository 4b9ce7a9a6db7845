import { binary, call, cast, keyword, literal } from '../../ast/nodes.js'
import { oneOf } from '../../common/option-checks.js'
import type { NumberKind, OfKind, Pg, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { argument, defineFunction } from '../define.js'
import { type Expr, make } from '../expr.js'
import { castOperand, checkExpression, isNullable, type Operand } from '../operand.js'
import type { Typed } from '../typed.js'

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

type Moment = 'timestamptz' | 'timestamp' | 'date'

type Truncated<T extends TypeInfo> = T['kind'] extends 'date' ? Pg['timestamp'] : T

/** `now`: when the transaction began. */
export const now = defineFunction('now', [], pg.timestamptz)
/** `clock_timestamp`: the time at this instant. */
export const clockTimestamp = defineFunction('clock_timestamp', [], pg.timestamptz)
/** `to_timestamp`, from seconds since 1970. */
export const toTimestamp = defineFunction('to_timestamp', [pg.float8], pg.timestamptz)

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
