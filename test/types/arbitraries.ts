import fc from 'fast-check'
import { pg, type SqlType, type TypeInfo } from 'tusq'

export const anyText = fc
  .oneof(
    fc.string({ unit: 'binary' }),
    fc.string({
      unit: fc.constantFrom(...'"\'\\{},() \n\r\t%_$1;', 'NULL', '\\N', '\\.', 'é', '😀'),
    }),
  )
  .filter(text => !text.includes('\0'))

const json = fc.letrec(tie => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.constant(null), fc.boolean(), fc.integer(), anyText),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(anyText, tie('value'), { maxKeys: 3, noNullPrototype: true }),
  ),
})).value

const LAST_DATE = 8.64e15
const instant = fc.oneof(
  fc.date({ min: new Date('-004712-01-01T00:00Z'), noInvalidDate: true }),
  fc.date({
    min: new Date('-000005-01-01T00:00Z'),
    max: new Date('2100-01-01'),
    noInvalidDate: true,
  }),
  fc.constantFrom(new Date(LAST_DATE), new Date(-LAST_DATE)),
)
const finite = instant.filter(date => Math.abs(date.getTime()) < LAST_DATE)
const micros = fc
  .tuple(finite, fc.integer({ min: 0, max: 999 }))
  .map(([date, rest]) => date.toISOString().slice(0, -1) + `${rest}`.padStart(3, '0'))
const modern = fc.date({
  min: new Date('0001-01-01'),
  max: new Date('9999-12-31'),
  noInvalidDate: true,
})
const decimal = fc.tuple(fc.bigInt(), fc.stringMatching(/^\d{1,30}$/)).map(parts => parts.join('.'))
const span = fc.tuple(fc.integer(), fc.integer()).filter(([a, b]) => a < b)
const halfOpen = <Bound>(lower: Bound, upper: Bound | null) => {
  return { lower, upper, lowerInclusive: true, upperInclusive: false, empty: false }
}

export interface Sampled {
  name: string
  type: SqlType<TypeInfo, null>
  values: fc.Arbitrary<unknown>
}

function sampled<T extends TypeInfo, N extends null>(
  name: string,
  type: SqlType<T, N>,
  values: fc.Arbitrary<NoInfer<T['value'] | N>>,
): Sampled {
  return { name, type, values }
}

export const labels = ['plain', "it's", 'a "b"', 'x,y', 'back\\slash', 'NULL', ''] as const
const mood = pg.enum('odd "mood"', labels)

export const sampledTypes = [
  sampled('bool', pg.bool, fc.boolean()),
  sampled('int2', pg.int2, fc.integer({ min: -32_768, max: 32_767 })),
  sampled('int4', pg.int4, fc.integer()),
  sampled('int8', pg.int8, fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })),
  sampled('int8AsNumber', pg.int8AsNumber, fc.maxSafeInteger()),
  sampled(
    'numeric',
    pg.numeric,
    fc.oneof(decimal, fc.constantFrom('NaN', 'Infinity', '-Infinity')),
  ),
  sampled(
    'float4',
    pg.float4,
    fc.oneof(
      fc.integer({ min: -9999, max: 9999 }).map(n => n / 8),
      fc.constantFrom(Number.NaN, 1 / 0, -0),
    ),
  ),
  sampled('float8', pg.float8, fc.double()),
  sampled('text', pg.text, anyText),
  sampled('nullable text', pg.text.nullable(), fc.option(anyText)),
  sampled('varchar', pg.varchar(), anyText),
  sampled('char', pg.char(5), fc.constantFrom('a    ', '     ', 'abcde')),
  sampled('citext', pg.citext, anyText),
  sampled('uuid', pg.uuid, fc.uuid()),
  sampled('inet', pg.inet, fc.oneof(fc.ipV4(), fc.constantFrom('::1', '10.1.2.3/8'))),
  sampled('cidr', pg.cidr, fc.constantFrom('10.0.0.0/8', '2001:db8::/32')),
  sampled('xml', pg.xml, fc.constantFrom('<a b="c">d</a>', 'text')),
  sampled('tsvector', pg.tsvector, fc.constantFrom("'a':1 'b':2A", '')),
  sampled('bytea', pg.bytea, fc.uint8Array()),
  sampled('enum', mood, fc.constantFrom(...labels)),
  sampled('timestamptz', pg.timestamptz, instant),
  sampled('timestamp', pg.timestamp, instant),
  sampled(
    'timestamptzAsString',
    pg.timestamptzAsString,
    fc.oneof(
      micros.map(text => `${text}Z`),
      fc.constant('infinity'),
    ),
  ),
  sampled('timestampAsString', pg.timestampAsString, micros),
  sampled(
    'date',
    pg.date,
    fc.oneof(
      modern.map(date => date.toISOString().slice(0, 10)),
      fc.constantFrom('0044-03-15 BC', '0001-02-29 BC', '12345-01-01', '-infinity'),
    ),
  ),
  sampled('time', pg.time, fc.constantFrom('00:00:00', '12:30:00.000001', '24:00:00')),
  sampled(
    'interval',
    pg.interval,
    fc.constantFrom('PT0S', 'P1Y2M3DT4H5M6.000007S', 'P-1Y-2M3DT-100H-0.5S', 'P1D', 'PT0.000001S'),
  ),
  sampled('json', pg.json(), json),
  sampled('jsonb', pg.jsonb(), json),
  sampled('text[]', pg.array(pg.text.nullable()), fc.array(fc.option(anyText))),
  sampled('enum[]', pg.array(mood), fc.array(fc.constantFrom(...labels))),
  sampled('jsonb[]', pg.array(pg.jsonb()), fc.array(json, { maxLength: 3 })),
  sampled('bytea[]', pg.array(pg.bytea), fc.array(fc.uint8Array())),
  sampled('bool[]', pg.array(pg.bool), fc.array(fc.boolean())),
  sampled('timestamptz[]', pg.array(pg.timestamptz), fc.array(instant)),
  sampled(
    'text[][]',
    pg.array(pg.array(pg.text.nullable())),
    fc.array(fc.tuple(anyText, fc.option(anyText))),
  ),
  sampled(
    'int4range',
    pg.int4range,
    fc.oneof(
      span.map(([a, b]) => halfOpen(a, b)),
      fc.constant({ ...halfOpen(null, null), lowerInclusive: false, empty: true }),
    ),
  ),
  sampled(
    'tstzrange',
    pg.tstzrange,
    finite.map(date => halfOpen(date, null)),
  ),
  sampled(
    'numrange[]',
    pg.array(pg.numrange),
    fc.array(decimal.map(bound => halfOpen(bound, null))),
  ),
  sampled(
    'tsmultirange',
    pg.tsmultirange,
    fc.constantFrom([], [halfOpen(new Date(0), new Date(5)), halfOpen(new Date(9), null)]),
  ),
  sampled('custom', pg.custom('box'), fc.constant('(2,2),(0,0)')),
  sampled(
    'mapped',
    pg.text
      .map(
        text => new URL(text),
        url => url.href,
      )
      .nullable(),
    fc.option(fc.webUrl().map(url => new URL(url))),
  ),
]
