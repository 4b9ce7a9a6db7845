// Everything exported here is public, as `pg.*`.

import { BuildError } from '../common/errors.js'
import { describe } from '../common/js-values.js'
import { checkOptions, oneOf } from '../common/option-checks.js'
import { isStorable, quoteQualified } from '../common/quote.js'
import { jsonDefinition } from './checked-json.js'
import { byteaCodec } from './codecs/bytes.js'
import type { Codec } from './codecs/codec.js'
import { intervalCodec } from './codecs/interval.js'
import {
  bigintCodec,
  float4Codec,
  float8Codec,
  integerCodec,
  numericCodec,
  safeIntegerCodec,
} from './codecs/numbers.js'
import { rangeCodec } from './codecs/range.js'
import { boolCodec, enumCodec, textCodec, uuidCodec } from './codecs/strings.js'
import { dateCodec, timeCodec, timestampCodec, timestampStringCodec } from './codecs/timestamps.js'
import { vectorCodec } from './codecs/vector.js'
import type { ArrayOf, Checked, Pg, RangeOf, Scalar, TypeInfo } from './info.js'
import { multirangeOf } from './multirange.js'
import { type AnyType, arrayOf, checkType, type Family, modifierOf, SqlType } from './sql-type.js'
import type { StandardSchema } from './standard-schema.js'

function builtin<T extends TypeInfo>(
  name: string,
  family: Family,
  codec: Codec<T['value']>,
  kind = name,
): SqlType<T> {
  return new SqlType({ name, kind, family, ...codec })
}

/** `boolean`. */
export const bool = builtin<Pg['bool']>('bool', 'comparable', boolCodec)

/** `smallint`, as a number. */
export const int2 = builtin<Pg['int2']>('int2', 'number', integerCodec(-32_768, 32_767))
/** `integer`, as a number. */
export const int4 = builtin<Pg['int4']>('int4', 'number', integerCodec(-(2 ** 31), 2 ** 31 - 1))
/** `bigint`, as a bigint. Takes a safe integer too. */
export const int8 = builtin<Pg['int8']>('int8', 'number', bigintCodec)
/** `bigint`, as a number. A value past 2^53 is an error. */
export const int8AsNumber = builtin<Pg['int8AsNumber']>(
  'int8',
  'number',
  safeIntegerCodec,
  'int8AsNumber',
)
/** `numeric`, as a string with every digit. Takes a number or a bigint too. */
export const numeric = builtin<Pg['numeric']>('numeric', 'number', numericCodec)
/** `real`, as a number. */
export const float4 = builtin<Pg['float4']>('float4', 'number', float4Codec)
/** `double precision`, as a number. */
export const float8 = builtin<Pg['float8']>('float8', 'number', float8Codec)

/** `text`. */
export const text = builtin<Pg['text']>('text', 'text', textCodec)
/** Case-insensitive text, from the `citext` extension. */
export const citext = builtin<Pg['text']>('citext', 'text', textCodec, 'text')

function sized(name: string, length: number | undefined): SqlType<Pg['text']> {
  const modifier = length === undefined ? '' : modifierOf([length])
  return new SqlType({ ...text.definition, name, modifier })
}

/** `varchar`, with or without a length. */
export function varchar(length?: number): SqlType<Pg['text']> {
  return sized('varchar', length)
}

/** `char(length)`. Values come back padded with spaces. */
export function char(length?: number): SqlType<Pg['text']> {
  return sized('bpchar', length)
}

/** `uuid`, as a string. */
export const uuid = builtin<Pg['uuid']>('uuid', 'comparable', uuidCodec)
/** `inet`, as a string. */
export const inet = builtin<Pg['inet']>('inet', 'comparable', textCodec)
/** `cidr`, as a string. */
export const cidr = builtin<Pg['inet']>('cidr', 'comparable', textCodec, 'inet')
/** `xml`, as a string. */
export const xml = builtin<Pg['xml']>('xml', 'opaque', textCodec)
/** `bytea`, as a Uint8Array. */
export const bytea = builtin<Pg['bytea']>('bytea', 'comparable', byteaCodec)
/** `tsvector`, as a string. */
export const tsvector = builtin<Pg['tsvector']>('tsvector', 'tsvector', textCodec)
/** `tsquery`, as a string. */
export const tsquery = builtin<Pg['tsquery']>('tsquery', 'comparable', textCodec)
/** `jsonpath`, as a string. */
export const jsonpath = builtin<Pg['jsonpath']>('jsonpath', 'opaque', textCodec)

/**
 * pgvector's `vector`, as an array of numbers. They have the precision of a `real`.
 * @example pg.vector(3)
 */
export function vector(dimensions?: number): SqlType<Pg['vector']> {
  const modifier = dimensions === undefined ? '' : modifierOf([dimensions])
  const codec = vectorCodec(dimensions)
  return new SqlType({ name: 'vector', kind: 'vector', family: 'vector', modifier, ...codec })
}

/** `timestamptz`, as a Date. `±infinity` is the largest or the smallest Date. */
export const timestamptz = builtin<Pg['timestamptz']>('timestamptz', 'time', timestampCodec(true))
/** `timestamp`, as a Date that is read and written as UTC. */
export const timestamp = builtin<Pg['timestamp']>('timestamp', 'time', timestampCodec(false))
/** `timestamptz`, as a string such as `'2024-03-01T12:00:00.123456Z'`. */
export const timestamptzAsString = builtin<Scalar<'timestamptz', string>>(
  'timestamptz',
  'time',
  timestampStringCodec(true),
)
/** `timestamp`, as a string such as `'2024-03-01T12:00:00.123456'`. */
export const timestampAsString = builtin<Scalar<'timestamp', string>>(
  'timestamp',
  'time',
  timestampStringCodec(false),
)
/** `date`, as a string such as `'2024-03-01'`. */
export const date = builtin<Pg['date']>('date', 'time', dateCodec)
/** `time`, as a string such as `'12:30:00'`. */
export const time = builtin<Pg['time']>('time', 'time', timeCodec)
/** `interval`, read as an ISO 8601 duration. Takes any interval text, such as `'2 days'`. */
export const interval = builtin<Pg['interval']>('interval', 'time', intervalCodec)

const INTERVAL_FIELDS = [
  'year',
  'month',
  'day',
  'hour',
  'minute',
  'second',
  'year to month',
  'day to hour',
  'day to minute',
  'day to second',
  'hour to minute',
  'hour to second',
  'minute to second',
] as const

/**
 * An `interval` that keeps only some fields. `digits` are those of the seconds.
 * @example pg.intervalOf('day to second', 3)
 */
export function intervalOf(
  fields: (typeof INTERVAL_FIELDS)[number],
  digits?: number,
): SqlType<Pg['interval']> {
  const precision = digits === undefined ? '' : modifierOf([digits])
  const modifier = ` ${oneOf(fields, INTERVAL_FIELDS, 'The fields of an interval')}${precision}`
  return new SqlType({ ...interval.definition, modifier })
}

/** `json` that a Standard Schema gives its type, and checks when it is read or written whole. */
export function json<Input, Output>(
  schema: StandardSchema<Input, Output>,
): SqlType<Checked<'json', Input, Output>>
/** `json` of the shape `T`. The shape is a declaration: values are not checked against it. */
export function json<T = unknown>(): SqlType<Scalar<'json', T>>
export function json(schema?: StandardSchema): AnyType {
  return new SqlType(jsonDefinition('json', schema))
}

/** `jsonb` that a Standard Schema gives its type, and checks when it is read or written whole. */
export function jsonb<Input, Output>(
  schema: StandardSchema<Input, Output>,
): SqlType<Checked<'jsonb', Input, Output>>
/** `jsonb` of the shape `T`. The shape is a declaration: values are not checked against it. */
export function jsonb<T = unknown>(): SqlType<Scalar<'jsonb', T>>
export function jsonb(schema?: StandardSchema): AnyType {
  return new SqlType(jsonDefinition('jsonb', schema))
}

/**
 * An array. Nest the call for more dimensions.
 * @example pg.array(pg.text)
 */
export function array<T extends TypeInfo, N extends null = never>(
  element: SqlType<T, N>,
): SqlType<ArrayOf<T, N>> {
  checkType(element, 'pg.array')
  return arrayOf(element)
}

/**
 * An enum, as a union of its labels.
 * @example pg.enum('user_role', ['admin', 'member'], { schema: 'app' })
 */
function enumType<Name extends string, const Label extends string>(
  name: Name,
  labels: readonly Label[],
  options: { schema?: string; comment?: string } = {},
): SqlType<Scalar<`enum ${Name}`, Label>> {
  checkOptions(options, ['schema', 'comment'], 'pg.enum')
  const isLabel = (label: unknown): boolean => typeof label === 'string' && isStorable(label)
  if (!Array.isArray(labels) || !labels.every(isLabel)) {
    throw new BuildError(`pg.enum takes a name and a list of strings, but got ${describe(labels)}.`)
  }
  return new SqlType({
    ...enumCodec(labels),
    name: quoteQualified(options.schema, name),
    kind: `enum ${name}`,
    family: 'comparable',
    enum: { ...options, schema: options.schema, name, labels: [...labels] },
  })
}

export { enumType as enum }

function customModifier(items: readonly (number | string)[]): string {
  const isPlain = (item: unknown): boolean =>
    typeof item === 'string' ? /^(?:\w+|-\d+)$/.test(item) : Number.isInteger(item)
  if (items.every(isPlain)) return `(${items.join(',')})`
  throw new BuildError("A modifier must be a whole number, or one word such as 'Point'.")
}

/**
 * A type that tusq does not know, with its modifiers as SQL writes them.
 * @example pg.custom('geometry(Point, 4326)')
 */
export function custom<Name extends string>(
  declaration: `${Name}(${string})`,
  options?: { schema?: string },
): SqlType<Scalar<`custom ${Name}`, string>>
/**
 * A type that tusq does not know, such as an extension's, as its text. Use `map` for another form.
 * `name` is the one in `pg_type`, and `modifiers` are the numbers or words in `vector(3)`.
 * @example pg.custom('vector', { modifiers: [3] }).map((text): number[] => JSON.parse(text), JSON.stringify)
 */
export function custom<Name extends string>(
  name: Name,
  options?: { schema?: string; modifiers?: readonly (number | string)[] },
): SqlType<Scalar<`custom ${Name}`, string>>
export function custom(
  given: string,
  options: { schema?: string; modifiers?: readonly (number | string)[] } = {},
): SqlType {
  checkOptions(options, ['schema', 'modifiers'], 'pg.custom')
  const [, name = given, listed] = (!options.modifiers && /^(.+?)\((.*)\)$/.exec(given)) || []
  const modifiers = listed?.split(',').map(item => item.trim()) ?? options.modifiers
  return new SqlType({
    ...textCodec,
    name: quoteQualified(options.schema, name),
    kind: `custom ${name}`,
    family: 'comparable',
    modifier: modifiers?.length ? customModifier(modifiers) : '',
    isCustom: true,
  })
}

function range<T extends TypeInfo>(name: string, element: SqlType<T>): SqlType<RangeOf<T>> {
  return new SqlType({ name, kind: name, family: 'range', element, ...rangeCodec(element) })
}

/** A range of `int4`. */
export const int4range = range('int4range', int4)
/** A range of `int8`. */
export const int8range = range('int8range', int8)
/** A range of `numeric`. */
export const numrange = range('numrange', numeric)
/** A range of `date`. */
export const daterange = range('daterange', date)
/** A range of `timestamp`. */
export const tsrange = range('tsrange', timestamp)
/** A range of `timestamptz`. */
export const tstzrange = range('tstzrange', timestamptz)

/** A list of `int4` ranges. */
export const int4multirange = multirangeOf(int4range)
/** A list of `int8` ranges. */
export const int8multirange = multirangeOf(int8range)
/** A list of `numeric` ranges. */
export const nummultirange = multirangeOf(numrange)
/** A list of `date` ranges. */
export const datemultirange = multirangeOf(daterange)
/** A list of `timestamp` ranges. */
export const tsmultirange = multirangeOf(tsrange)
/** A list of `timestamptz` ranges. */
export const tstzmultirange = multirangeOf(tstzrange)
