// Whatever a schema lets through, the server stores.
import fc from 'fast-check'
import { column, Model, pg, QueryError, type SqlType, sql, type TypeInfo } from 'tusq'
import { createStatements } from 'tusq/schema'
import { insertSchema } from 'tusq/validate'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { untyped } from '../support/helpers.js'

interface Case {
  type: SqlType<TypeInfo>
  good: unknown[]
  bad: unknown[]
  /** Near the edge, on either side. */
  near?: fc.Arbitrary<unknown>
  /** Whether the schema refuses only those of `near` that the server refuses. */
  isExact?: boolean
}

const decimals = fc.stringMatching(/^-?[09]{0,3}[0459]\.[09]{0,2}[0459]{0,2}(e-?[0-2])?$/)
const between = (lower: unknown, upper: unknown, more = {}) => ({ lower, upper, ...more })
const rangesOf = (bound: fc.Arbitrary<unknown>) =>
  fc.record({
    lower: bound,
    upper: bound,
    lowerInclusive: fc.boolean(),
    upperInclusive: fc.boolean(),
  })
const joined = (separator: string, ...parts: string[]) =>
  fc
    .array(fc.constantFrom(...parts), { minLength: 1, maxLength: 4 })
    .map(all => all.join(separator))

const cases: Record<string, Case> = {
  int2: { type: pg.int2, good: [32_767], bad: [32_768, 1.5, '1'] },
  int8: {
    type: pg.int8,
    good: ['-9223372036854775808', 1, 1n],
    bad: ['9223372036854775808', 2 ** 53, '', '0x1', ' 1', true],
  },
  float4: { type: pg.float4, good: [1.5], bad: [1e39, 1e-50, '1'] },
  numeric: {
    type: pg.numeric,
    good: ['1e131071', '1e-16383', 1e21],
    bad: ['1e131072', '1e-16384', '0e9999999999', 'NaN', 'Infinity', '1,5'],
  },
  money: {
    type: pg.numeric.precision(4, 2),
    good: ['99.994', '0099', 0],
    bad: ['99.995', 100],
    near: decimals,
    isExact: true,
  },
  fraction: {
    type: pg.numeric.precision(1, 2),
    good: ['0.094'],
    bad: ['0.095'],
    near: decimals,
    isExact: true,
  },
  tens: {
    type: pg.numeric.precision(2, -1),
    good: ['994'],
    bad: ['995'],
    near: decimals,
    isExact: true,
  },
  varchar: { type: pg.varchar(2), good: ['😀😀', ''], bad: ['abc', 'a\0', '\ud800', 1] },
  codes: {
    type: pg.array(pg.char(2).nullable()),
    good: [['ab', null], []],
    bad: [['abc'], 'ab', [['ab']]],
  },
  grid: { type: pg.array(pg.array(pg.int4)), good: [[[1], [2]]], bad: [[[1], [2, 3]], [[null]]] },
  uuid: { type: pg.uuid, good: [crypto.randomUUID()], bad: ['1'] },
  bytea: { type: pg.bytea, good: ['\\x0aFF', '\\x'], bad: ['\\x0', 'AA==', [1]] },
  jsonb: { type: pg.jsonb(), good: [{ a: [null] }, 'text'], bad: [null, { a: '\0' }, Infinity] },
  timestamptz: {
    type: pg.timestamptz,
    good: ['2024-02-29T23:59+14:00', 'infinity', new Date()],
    bad: ['2024-03-01T12:00', '2023-02-29T00:00Z', '2024-03-01', 0],
  },
  timestamp: { type: pg.timestamp, good: ['2024-03-01T12:00'], bad: ['-004714-01-01T00:00'] },
  asString: {
    type: pg.timestamptzAsString,
    good: ['+294276-12-30T00:00Z'],
    bad: ['+294277-01-01T00:00Z'],
  },
  date: {
    type: pg.date,
    good: ['4714-11-24 BC'],
    bad: ['4714-11-23 BC', '9999999-01-01', 'today'],
  },
  time: { type: pg.time, good: ['24:00'], bad: ['25:00'] },
  interval: {
    type: pg.interval,
    good: ['P1Y2M3W4DT5H6M7.5S', 'PT-1S', '2 days', '1 year -2 mons 04:05:06', '1 hour 30 minutes'],
    bad: ['', 'P', 'PT', 'soon', '1 day 1 day', 'P9999999999Y'],
    near: fc.oneof(
      joined('', '99999999Y', '-1M', '+1W', '99999999D', 'T', '99999999H', '1.5S').map(
        text => `P${text}`,
      ),
      joined(
        ' ',
        '99999999 years',
        '-1 mon',
        '+1 week',
        '99999999 days',
        '99999999:59',
        '1 min',
        '1.5 secs',
      ),
    ),
  },
  inet: {
    type: pg.inet,
    good: ['192.0.2.1/24', '::ffff:192.0.2.1', '2001:DB8::1/128'],
    bad: ['192.0.2.256', '192.0.2.1/33', '1::2::3', 'example.com', ''],
    near: joined('', '::', '1:', '0:0:0:', 'ffff', '1.2.3.4', '/0', '/129'),
  },
  cidr: {
    type: pg.cidr,
    good: ['192.0.2.0/24', '192.0.2.1'],
    bad: ['192.0.2.1/24'],
    near: fc
      .tuple(fc.constantFrom('::', '2001:db8::', '::8:0', '1::100', '10.8.0.0'), fc.nat(128))
      .map(parts => parts.join('/')),
    isExact: true,
  },
  int4range: {
    type: pg.int4range,
    good: [{ empty: true }],
    bad: [between(2, 1), { lower: 1 }, between(1, 2, { empty: 'no' })],
    near: rangesOf(fc.constantFrom(null, -1, 0, 10, 2 ** 31 - 1)),
  },
  numrange: {
    type: pg.numrange,
    good: [between('1.0', 1)],
    bad: [between('1.00000000000000000001', 1)],
    near: rangesOf(decimals),
    isExact: true,
  },
  dates: {
    type: pg.datemultirange,
    good: [[]],
    bad: [{}],
    near: rangesOf(
      fc.constantFrom('-infinity', '0002-01-01 BC', '0001-01-01 BC', '9999-01-01', '10000-01-01'),
    ).map(one => [one]),
    isExact: true,
  },
}

onBothDrivers('', t => {
  test.each(Object.entries(cases))('%s', async (name, { type, good, bad, near, isExact }) => {
    class Holder extends Model(`holder_${name}`) {
      value = column(type)
    }
    await t.db.batch(createStatements([Holder]))
    const { validate } = insertSchema(Holder)['~standard']
    const store = (row: unknown) => t.db.exec(sql.insert(Holder).values(untyped(row)))

    expect(bad.filter(value => !validate({ value }).issues)).toEqual([])
    expect(good.filter(value => validate({ value }).issues)).toEqual([])
    const samples = near && t.driver === 'postgres' ? fc.sample(near, 80) : []
    for (const value of [...good, ...samples]) {
      const result = validate({ value })
      if (!result.issues) await store(result.value)
      else if (isExact)
        await expect(store({ value }), JSON.stringify(value)).rejects.toThrow(QueryError)
    }
  })
})
