// Which changes of a column's type keep every value. What is not listed here is asked about.
import type { LiveColumn } from '../catalog/shapes.js'

export type ColumnType = Pick<LiveColumn, 'typeSql' | 'base' | 'domains' | 'sizes' | 'dimensions'>

/**
 * - `exact`: every value stays what it was.
 * - `checked`: a value stays what it was, or else the statement fails.
 * - `parsed`: the same, but it has to be read from its text, with `USING`.
 * - `unsafe`: a value may change with no error, or PostgreSQL has no cast.
 */
export type Conversion = 'exact' | 'checked' | 'parsed' | 'unsafe'

const INTEGER_DIGITS = new Map([
  ['int2', 5],
  ['int4', 10],
  ['int8', 19],
])
const TEXTS = ['text', 'varchar', 'citext']
const TIMES = ['time', 'timetz', 'timestamp', 'timestamptz']
const MAX_TIME_PRECISION = 6

/** Their text says all that there is to a value. */
const PRINTABLE = [
  ...INTEGER_DIGITS.keys(),
  ...TEXTS,
  ...TIMES,
  ...'bpchar name numeric float4 float8 bool uuid date interval'.split(' '),
  ...'json jsonb xml inet cidr macaddr'.split(' '),
]

/** They refuse a text that they cannot hold, where a date, say, would pass over its time of day. */
const STRICTLY_READ = [...INTEGER_DIGITS.keys(), 'bool', 'uuid', 'json', 'inet', 'macaddr']

const WIDER = new Map([
  ['int2', ['float4', 'float8']],
  ['int4', ['float8']],
  ['float4', ['float8']],
  ['date', ['timestamp']],
  ['cidr', ['inet']],
  ['bit', ['varbit']],
])

/** A user's type may have the name of one of PostgreSQL's. */
function builtInName({ base }: ColumnType): string {
  return base.schema === 'pg_catalog' || base.name === 'citext' ? base.name : ''
}

/** The digits of an exact number before and after the point. */
function digitsOf(type: ColumnType): { whole: number; scale: number } | undefined {
  const name = builtInName(type)
  const whole = INTEGER_DIGITS.get(name)
  if (whole) return { whole, scale: 0 }
  if (name !== 'numeric') return undefined
  const [precision, scale = 0] = type.sizes
  if (precision === undefined) return { whole: Infinity, scale: Infinity }
  return { whole: precision - scale, scale }
}

function betweenNumbers(from: ColumnType, to: ColumnType): Conversion | undefined {
  const [before, after] = [digitsOf(from), digitsOf(to)]
  if (!before || !after) return undefined
  if (after.scale < before.scale) return 'unsafe'
  // An integer type does not hold every number that is as long as its largest.
  const room = INTEGER_DIGITS.has(builtInName(to)) ? after.whole - 1 : after.whole
  return room >= before.whole ? 'exact' : 'checked'
}

function byLength(from: ColumnType, to: ColumnType): Conversion {
  const hasLength = ['varchar', 'bpchar', 'bit', 'varbit'].includes(builtInName(from))
  const before = (hasLength ? from.sizes[0] : undefined) ?? Infinity
  return (to.sizes[0] ?? Infinity) >= before ? 'exact' : 'checked'
}

function isSameBase({ base: a }: ColumnType, { base: b }: ColumnType): boolean {
  return a.schema === b.schema && a.name === b.name
}

function betweenSizes(from: ColumnType, to: ColumnType): Conversion {
  const name = builtInName(to)
  if (['varchar', 'bpchar', 'varbit', 'bit'].includes(name)) return byLength(from, to)
  if (TIMES.includes(name)) {
    const [[before = MAX_TIME_PRECISION], [after = MAX_TIME_PRECISION]] = [from.sizes, to.sizes]
    return after >= before ? 'exact' : 'unsafe'
  }
  // An interval's fields, as in `interval day`, are in its text alone.
  const modifier = ({ typeSql, domains }: ColumnType): string =>
    (domains.at(-1)?.baseSql ?? typeSql).replace(/\[\]$/, '').replace(/^(?:interval|[^(]*)/, '')
  return modifier(to) === '' || modifier(to) === modifier(from) ? 'exact' : 'unsafe'
}

function betweenScalars(from: ColumnType, to: ColumnType): Conversion {
  const [source, target] = [builtInName(from), builtInName(to)]
  const isEnum = from.base.labels !== null
  if (to.base.labels) return isEnum || TEXTS.includes(source) ? 'parsed' : 'unsafe'
  if (source === target && INTEGER_DIGITS.has(source)) return 'exact'
  const numbers = betweenNumbers(from, to)
  if (numbers) return numbers
  if (isSameBase(from, to)) return betweenSizes(from, to)
  if (WIDER.get(source)?.includes(target)) return target === 'varbit' ? byLength(from, to) : 'exact'
  if (TEXTS.includes(target) && (isEnum || PRINTABLE.includes(source))) return byLength(from, to)
  const isStrict = STRICTLY_READ.includes(target) || (target === 'numeric' && to.sizes.length === 0)
  return TEXTS.includes(source) && isStrict ? 'parsed' : 'unsafe'
}

export function conversionOf(from: ColumnType, to: ColumnType): Conversion {
  if (from.dimensions > 0 !== to.dimensions > 0) return 'unsafe'
  const conversion = betweenScalars(from, to)
  const hasRules = to.domains.some(domain => domain.isNotNull || domain.checks?.length)
  return conversion === 'exact' && hasRules ? 'checked' : conversion
}

/** The expression for `USING` of a `parsed` conversion. */
export function parsing(column: string, from: ColumnType, to: ColumnType): string {
  const text = from.base.labels ? `::text${from.dimensions > 0 ? '[]' : ''}` : ''
  return `${column}${text}::${to.typeSql}`
}

/** An expression to offer for an `unsafe` conversion. */
export function likelyConversion(column: string, from: ColumnType, to: ColumnType): string {
  const [source, target] = [builtInName(from), builtInName(to)]
  if (from.dimensions === 0 && to.dimensions > 0) return `ARRAY[${column}]::${to.typeSql}`
  if (
    from.dimensions === 0 &&
    source === 'timestamptz' &&
    /^(?:date|time|timestamp)$/.test(target)
  ) {
    return `${column} AT TIME ZONE 'UTC'`
  }
  if (from.dimensions === 0 && target === 'timestamptz' && /^(?:date|timestamp)$/.test(source)) {
    return `${column}${source === 'date' ? '::timestamp' : ''} AT TIME ZONE 'UTC'`
  }
  // A cast to a type with a length cuts a long value, where storing it fails.
  const isText = target === 'varchar' || target === 'bpchar'
  return `${column}::${isText ? `text${to.dimensions > 0 ? '[]' : ''}` : to.typeSql}`
}

/** Whether the stored bytes stay, so that the table is not rewritten and foreign keys hold. */
export function keepsBytes(from: ColumnType, to: ColumnType): boolean {
  const isText = (type: ColumnType): boolean => /^(?:text|varchar)$/.test(builtInName(type))
  const hasSameScale = to.sizes.length === 0 || from.sizes[1] === to.sizes[1]
  const isAlike = (isText(from) && isText(to)) || (isSameBase(from, to) && hasSameScale)
  return isAlike && to.dimensions === 0 && conversionOf(from, to) === 'exact'
}
