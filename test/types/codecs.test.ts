import fc from 'fast-check'
import { column, DecodeError, EncodeError, Model, pg, type SqlType, sql, type TypeInfo } from 'tusq'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { calendarDate, DAY_MS, daysSinceEpoch } from '../../src/types/codecs/calendar.js'
import { onBothDrivers } from '../support/databases.js'
import { errorOf, range, untyped } from '../support/helpers.js'
import { anyText, sampledTypes } from './arbitraries.js'

type AnyType = SqlType<TypeInfo, null>

const circular: Record<string, unknown> = {}
circular.self = circular

const badValues: [string, AnyType, unknown[]][] = [
  ['int4', pg.int4, [1.5, Number.NaN, 2 ** 31, '1', 1n, true, null, {}]],
  ['int2', pg.int2, [32_768, -32_769]],
  ['int8', pg.int8, [2n ** 63n, 2 ** 53, 0.5, '1']],
  ['numeric', pg.numeric, ['', '1,5', '1; drop', ' 1', '0x10', {}]],
  ['float4', pg.float4, [1e39, 1e-50, '1']],
  ['bool', pg.bool, ['true', 0]],
  ['text', pg.text, ['a\0b', '\ud800', 'x\udc00', 1, { toString: () => 'x' }, ['a']]],
  ['uuid', pg.uuid, ['abc', `${'0'.repeat(31)}g`]],
  ['bytea', pg.bytea, ['ff', [1]]],
  ['enum', pg.enum('role', ['a']), ['b', 'A', 1]],
  [
    'timestamptz',
    pg.timestamptz,
    [new Date(Number.NaN), '2024-01-01', 0, new Date('-005000-01-01')],
  ],
  [
    'timestamptzAsString',
    pg.timestamptzAsString,
    ['2024-01-01T00:00:00', '2024-02-30T00:00:00Z', 'now', new Date()],
  ],
  ['date', pg.date, ['2023-02-29', '01/02/2024', 'today', '0000-01-01', new Date()]],
  ['time', pg.time, ['25:00', '12:30+02', 'now']],
  [
    'jsonb',
    pg.jsonb(),
    [
      Number.NaN,
      [undefined],
      { a: 1n },
      { a: new Date() },
      new Map(),
      { a: '\0' },
      { '\ud800': 1 },
      () => 1,
      circular,
    ],
  ],
  ['int4[]', pg.array(pg.int4), [[null], [undefined], new Array(2), [[1]], '{1}', new Set([1])]],
  ['int4[][]', pg.array(pg.array(pg.int4)), [[1], [[1], [1, 2]], [[]], [[1], null]]],
  [
    'int4range',
    pg.int4range,
    [{ lower: 1 }, { lower: 'a', upper: 2 }, [1, 2], { lower: 1, upper: 2, upperInclusive: 'no' }],
  ],
  [
    'mapped',
    pg.text.map(
      text => new URL(text),
      url => url.href,
    ),
    [null, 5],
  ],
]

describe('a bad value', () => {
  test.each(badValues)('for %s is an EncodeError that names its place', async (_, type, values) => {
    class Thing extends Model('thing') {
      oddOne = column(type)
    }
    const cached = sql.cache({ wanted: type }, p => sql.select().cols(() => p.wanted))
    for (const value of values) {
      for (const [place, build] of [
        ['thing.odd_one', () => sql.insert(Thing).values({ oddOne: value })],
        [
          'thing.odd_one [oddOne] in the row at index 0',
          () => sql.insert(Thing).values([{ oddOne: value }]),
        ],
        ['oddOne', () => sql.update(Thing).set({ oddOne: value })],
        ['the parameter wanted', () => cached({ wanted: value })],
      ] as const) {
        const error = await errorOf<EncodeError>(build)
        expect(error).toBeInstanceOf(EncodeError)
        expect(error.message).toContain(place)
        expect(error.value).toBe(value)
      }
    }
  })
})

describe('codecs', () => {
  test('the calendar agrees with Date on every day that a Date can hold', () => {
    const days = fc.oneof(
      fc.integer({ min: -1e8, max: 1e8 }),
      fc.integer({ min: -800_000, max: 60_000 }),
    )
    const property = fc.property(days, day => {
      const date = new Date(day * DAY_MS)
      const parts = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()] as const
      expect(calendarDate(day)).toEqual(parts)
      expect(daysSinceEpoch(...parts)).toBe(day)
    })
    fc.assert(property, { numRuns: 3000, examples: range(1500, 10_000).map(day => [day]) })
  })

  test.each(sampledTypes.filter(({ name }) => name !== 'mapped'))(
    '$name never reads text as NaN or an invalid Date',
    ({ type }) => {
      const property = fc.property(
        fc.oneof(anyText, fc.stringMatching(/^[\d\-:. +{}",]{0,30}$/)),
        text => {
          let value: unknown
          try {
            value = type.decode(text)
          } catch (error) {
            expect(error?.constructor.name).toBe('Mismatch')
          }
          expect(value instanceof Date ? value.getTime() : value).not.toBeNaN()
        },
      )
      fc.assert(property)
    },
  )
})

const wrongTypes: [AnyType, string][] = [
  [pg.int4, "text 'abc'"],
  [pg.int4, "text ''"],
  [pg.int4, '1.5'],
  [pg.int4, "text '0x10'"],
  [pg.int8, '1.5'],
  [pg.int8AsNumber, '9007199254740993'],
  [pg.float8, "text ''"],
  [pg.numeric, "text 'x'"],
  [pg.bool, '1'],
  [pg.bool, "text 'true'"],
  [pg.uuid, '1'],
  [pg.bytea, "text 'zz'"],
  [pg.jsonb(), "text '{'"],
  [pg.enum('e', ['a']), "text 'b'"],
  [pg.text, 'null::text'],
  [pg.date, 'now()'],
  [pg.timestamptz, 'localtimestamp'],
  [pg.timestamp, 'now()'],
  [pg.timestamptz, 'current_date'],
  [pg.timestamptz, "timestamptz '290000-01-01 00:00Z'"],
  [pg.interval, "text 'soon'"],
  [pg.array(pg.int4), 'array[1, null]'],
  [pg.array(pg.text), "array[['a']]"],
  [pg.array(pg.array(pg.int4)), 'array[1]'],
  [pg.array(pg.int4), '1'],
  [pg.int4range, '1'],
]

onBothDrivers('', t => {
  afterEach(() => vi.unstubAllEnvs())

  test.each(wrongTypes)(
    'a wrong declaration (%#) is a DecodeError that names the column and the cure',
    async (type, text) => {
      const flat = sql
        .select(sql`select ${sql.unsafe(text)}`.rows({ amount: type }))
        .cols(row => ({ amount: row.amount }))
      const queries = type.kind === 'bool' ? [flat] : [flat, sql.select().cols(() => flat.nested())]
      for (const query of queries) {
        const error = await errorOf(() => t.db.all<unknown>(query))
        expect(error).toBeInstanceOf(DecodeError)
        expect(error.message).toMatch(/amount.*Declare it/)
      }
    },
  )

  test('time does not move, whatever the zones of the process and the session', async () => {
    vi.stubEnv('TZ', 'Pacific/Kiritimati')
    const at = new Date('2024-03-31T01:30:00.123Z')
    const query = sql.select().cols(() => {
      const values = [
        sql.value(at, pg.timestamptz),
        sql.value(at, pg.timestamp),
        sql.value('2024-03-31', pg.date),
      ] as const
      return {
        values,
        stored: sql`${values[1]}::text || ' ' || extract(epoch from ${values[0]})`.as(pg.text),
      }
    })
    const row = await t.db.transaction(tx => tx.one(query), {
      settings: { TimeZone: 'America/St_Johns' },
    })
    expect(row).toEqual({
      values: [at, at, '2024-03-31'],
      stored: '2024-03-31 01:30:00.123 1711848600.123000',
    })
  })

  test('an interval reads as the server itself writes it in ISO 8601', async () => {
    const part = fc.oneof(fc.constant(0), fc.integer({ min: -2000, max: 2000 }))
    const text = fc
      .tuple(part, part, part, part)
      .map(([a, b, c, d]) => `${a} months ${b} days ${c} minutes ${d * 997} microseconds`)
    const list = sql.select().cols(() => sql.value(fc.sample(text, 300), pg.array(pg.interval)))
    const asText = sql.select(list).cols(intervals => intervals.cast(pg.array(pg.text)))
    const inIsoStyle = { settings: { IntervalStyle: 'iso_8601' } }
    const expected = await t.db.transaction(tx => tx.one(asText), inIsoStyle)
    expect(await t.db.one(list)).toEqual(expected)
    expect(await t.db.transaction(tx => tx.one(list), inIsoStyle)).toEqual(expected)
  })

  test.each([
    ['DateStyle', 'SQL', sql.value(new Date(0), pg.timestamptz)],
    ['DateStyle', 'German', sql.value('2024-01-02', pg.date)],
    ['IntervalStyle', 'sql_standard', sql.value('1 day 1 hour', pg.interval)],
    ['bytea_output', 'escape', sql.value(new Uint8Array([1]), pg.bytea)],
  ])('%s = %s is refused, not misread', async (name, value, expression) => {
    const read = t.db.transaction(tx => tx.one(sql.select().cols(() => expression)), {
      settings: { [name]: value },
    })
    await expect(read).rejects.toThrow(DecodeError)
  })

  test('other spellings of a value are taken', async () => {
    const row = await t.db.one(
      sql
        .select()
        .cols(() => [
          sql.value(12n, pg.numeric),
          sql.value(1e21, pg.numeric),
          sql.value(5, pg.int8),
          sql.value('2024-03-01T14:00+02:00', pg.timestamptzAsString),
          sql.value({ lower: 1, upper: 3, upperInclusive: true }, pg.int4range).cast(pg.text),
          sql`'[0:1]={1,2}'::int[]`.as(pg.array(pg.int4)),
        ]),
    )
    expect(row).toEqual([
      '12',
      '1000000000000000000000',
      5n,
      '2024-03-01T12:00:00.000000Z',
      '[1,4)',
      [1, 2],
    ])
  })

  test('JSON is encoded once, and SQL NULL and JSON null can both be written', async () => {
    class Doc extends Model('doc') {
      id = column(pg.int4).identity()
      body = column(pg.jsonb()).nullable()
    }
    await t.db.exec(sql`create table doc (id serial, body jsonb)`)
    const bodies = [{ a: 1 }, [], '{"a":1}', sql.value(null, pg.jsonb()), null]
    await t.db.exec(sql.insert(Doc).values(bodies.map(body => ({ body }))))
    const stored = sql
      .select(Doc)
      .cols(d => [d.body, d.body.cast(pg.text)])
      .orderBy(d => d.id)
    expect(await t.db.all(stored)).toEqual([
      [{ a: 1 }, '{"a": 1}'],
      [[], '[]'],
      ['{"a":1}', '"{\\"a\\":1}"'],
      [null, 'null'],
      [null, null],
    ])
  })

  test('a conversion that throws is reported with its column and its cause', async () => {
    const cause = new Error('no')
    const failing = pg.int4.map((): number => {
      throw cause
    }, untyped(String))
    const error = await errorOf(() =>
      t.db.all(sql`select generate_series(1, 100)`.rows({ n: failing })),
    )
    expect(error).toMatchObject({
      name: 'DecodeError',
      cause,
      message: expect.stringContaining('read n'),
    })
  })
})
