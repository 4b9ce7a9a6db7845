import type { Node } from '../../ast/expression.js'
import { BuildError } from '../../common/errors.js'
import type { NumberKind, OfKind, Pg, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import type { AnyType } from '../../types/sql-type.js'
import type { Expr } from '../expr.js'
import { castOperand, inferredOperand, type Operand, subjectOf } from '../operand.js'
import { type NullOf, Typed } from '../typed.js'
import { operate } from './base.js'
import { ComparableExpr } from './comparable.js'

type Interval = Operand<Pg['interval']>
type Days = Operand<Pg['int4']>
type Factor<N extends null> = number | Typed<OfKind<NumberKind>, N>

type Step<T extends TypeInfo> = T['kind'] extends 'date' ? Interval | Days : Interval

/** Another point in time. A plain string is always read as an interval. */
type Point<T extends TypeInfo> = Exclude<T['input'], string> | Typed<OfKind<T['kind']>>

type Shifted<T extends TypeInfo, By> = [T['kind'], By] extends ['date', Interval]
  ? Pg['timestamp']
  : T

type Difference<T extends TypeInfo, Other> = [Other] extends [Step<T>]
  ? Shifted<T, Other>
  : Pg[T['kind'] extends 'date' ? 'int4' : 'interval']

type Zoned<T extends TypeInfo> = Pg[T['kind'] extends 'timestamp' ? 'timestamptz' : 'timestamp']

/** The type of what is added or taken away. */
function termType(left: AnyType, term: unknown): AnyType {
  if (term instanceof Typed) {
    if (term.type.family === 'number' && left.kind === 'date') return pg.int4
    return term.type.kind === 'interval' ? pg.interval : left
  }
  if (typeof term === 'number' && left.kind === 'date') return pg.int4
  return typeof term === 'object' && term !== null ? left : pg.interval
}

function shift<Result>(left: Typed, operator: '+' | '-', term: unknown): Result {
  if (typeof term === 'string' && /^\d{4}-\d\d-\d\d/.test(term)) {
    throw new BuildError('A string here is an interval. For a date, use sql.value(text, type).')
  }
  const type = termType(left.type, term)
  const isDate = left.type.kind === 'date'
  let result = isDate && type === pg.interval ? pg.timestamp : left.type
  if (type === left.type && type.kind !== 'interval') {
    if (operator === '+') throw new BuildError(`Only an interval can be added to ${type.name}.`)
    result = isDate ? pg.int4 : pg.interval
  }
  return operate(left, operator, castOperand(term, type, subjectOf(left)), term, result)
}

function factorOf(interval: Typed, factor: unknown): Node {
  return inferredOperand(factor, pg.float8, subjectOf(interval))
}

/** An expression of the type timestamptz, timestamp, date, time or interval. */
export class TimeExpr<in out T extends TypeInfo, out N extends null> extends ComparableExpr<T, N> {
  /**
   * Adds an interval, or a number of days to a date. A date and an interval give a timestamp.
   * @example fn.now().plus('2 hours')
   */
  plus<By extends Step<T>>(amount: By): Expr<Shifted<T, By>, N | NullOf<By>> {
    return shift(this, '+', amount)
  }

  /**
   * Takes away an interval, or gives the distance from another time: days between dates, and
   * otherwise an interval.
   * @example fn.now().minus('30 days')
   */
  minus<Other extends Step<T> | Point<T>>(
    other: Other,
  ): Expr<Difference<T, Other>, N | NullOf<Other>> {
    return shift(this, '-', other)
  }

  /**
   * Multiplies an interval.
   * @example sql.value('1 day', pg.interval).times(u.age)
   */
  times<M extends null = never>(
    this: Typed<OfKind<'interval'>>,
    factor: Factor<M>,
  ): TimeExpr<T, N | NoInfer<M>> {
    return operate(this, '*', factorOf(this, factor), factor, this.type)
  }

  /**
   * Divides an interval.
   * @example sql.value('1 day', pg.interval).dividedBy(2)
   */
  dividedBy<M extends null = never>(
    this: Typed<OfKind<'interval'>>,
    divisor: Factor<M>,
  ): TimeExpr<T, N | NoInfer<M>> {
    return operate(this, '/', factorOf(this, divisor), divisor, this.type)
  }

  /**
   * `AT TIME ZONE`: turns a timestamptz into the zone's wall-clock timestamp, and back.
   * @example fn.now().atTimeZone('Asia/Tokyo')
   */
  atTimeZone<M extends null = never>(
    this: Typed<OfKind<'timestamp' | 'timestamptz'>>,
    zone: Operand<Pg['text'], M>,
  ): TimeExpr<Zoned<T>, N | NoInfer<M>> {
    const type = this.type.kind === 'timestamp' ? pg.timestamptz : pg.timestamp
    return operate(this, 'AT TIME ZONE', inferredOperand(zone, pg.text, 'atTimeZone'), zone, type)
  }
}
