// The fast ways must give just what the general ones do.
import fc from 'fast-check'
import { column, DecodeError, fn, Model, pg, sql } from 'tusq'
import { describe, expect, test } from 'vitest'
import { runNode } from '../support/compile.js'
import { onBothDrivers, useDatabase } from '../support/databases.js'
import { range } from '../support/helpers.js'
import { Order, shopSql, User } from '../support/shop.js'

const hostile = [
  '__proto__',
  '"',
  "'",
  '\\',
  '`',
  '\u2028',
  '*/',
  '\n',
  '}); throw 1; ({',
  'cells',
  'k0',
  '7',
]
const keys = fc.uniqueArray(fc.oneof(fc.constantFrom(...hostile), fc.string({ unit: 'binary' })), {
  minLength: 1,
})
const series = sql.select({ n: fn.generateSeries(1, 60) })

onBothDrivers(shopSql, t => {
  test('any result key is only a key, in the first row as in the last', async () => {
    const property = fc.asyncProperty(keys, async names => {
      const rowOf = <Value>(value: Value) => Object.fromEntries(names.map(name => [name, value]))
      const rows = await t.db.all(series.cols(({ n }) => rowOf(n)))
      expect(JSON.stringify(rows)).toBe(JSON.stringify(range(60, 1).map(rowOf)))
    })
    await fc.assert(property, { numRuns: 40 })
  })

  test('every shape is read alike in each row', async () => {
    class Vague extends Model('user_profile') {
      city = column(pg.text).nullable()
    }
    const rows = await t.db.all(
      series
        .join({ u: User }, ({ u, n }) => u.id.eq(n.mod(4).plus(1)))
        .leftJoin({ o: Order }, ({ u, o }) => [o.userId.eq(u.id), o.id.ne(11)])
        .leftJoin({ v: Vague }, ({ u, v }) => [v.city.isNull(), u.isActive])
        .cols(({ u, o, v }) => [u, { o, v }, sql.select(Order).nested()])
        .orderBy(({ n }) => n),
    )
    expect(rows).toEqual(range(15).flatMap(() => rows.slice(0, 4)))
    expect(rows.slice(0, 2).map(([, { o, v }]) => [o?.id, v])).toEqual([
      [undefined, { city: null }],
      [12, null],
    ])
  })

  test('a late bad row names its column', async () => {
    const late = series.cols(({ n }) => ({ late: sql`nullif(${n}, 50)`.as(pg.int4) }))
    await expect(t.db.all(late)).rejects.toThrow(DecodeError)
    await expect(t.db.one(sql.select().cols(() => late.nested()))).rejects.toThrow(/late.*NULL/)
  })
})

test('a model renders the same however often it is used, whatever its keys', () => {
  class Odd extends Model('odd') {
    'a"]; throw 1; this["b' = column(pg.int4, 'a')
    table = column(pg.text).nullable()
    isSet() {
      return this.table.isNotNull()
    }
  }
  const texts = range(40).map(
    () =>
      sql
        .select(Odd)
        .where(odd => odd.isSet())
        .render().sql,
  )
  expect(new Set(texts)).toEqual(
    new Set(['SELECT "odd"."a", "odd"."table" FROM "odd" WHERE "odd"."table" IS NOT NULL']),
  )
})

describe('on a server', () => {
  const t = useDatabase('postgres', shopSql)

  test('a runtime that forbids generating code gives the same rows', async () => {
    const args = ['--import=tsx', 'test/driver/programs/no-code-generation.ts', t.url]
    const allowed = await runNode(args)
    expect(JSON.parse(allowed.stdout)).toHaveLength(40)
    expect(await runNode(['--disallow-code-generation-from-strings', ...args])).toEqual(allowed)
  })

  test('a parameter mark inside a string stays text', async () => {
    const query = sql`select '$2 $1 $10', ${1}::int, ${2}::int`.rows({
      a: pg.text,
      b: pg.int4,
      c: pg.int4,
    })
    expect(await t.db.one(query)).toEqual({ a: '$2 $1 $10', b: 1, c: 2 })
  })

  test('timestamps read from bytes equal those read from text, in any zone', async () => {
    const zones = fc.constantFrom('UTC', 'America/St_Johns', 'Asia/Kathmandu', 'Pacific/Kiritimati')
    const times = fc.date({
      min: new Date('-000100-01-01'),
      max: new Date('+010100-01-01'),
      noInvalidDate: true,
    })
    const recent = fc.date({
      min: new Date('1990-01-01'),
      max: new Date('2040-01-01'),
      noInvalidDate: true,
    })
    const property = fc.asyncProperty(
      zones,
      fc.array(fc.oneof(times, recent)),
      async (TimeZone, dates) => {
        const query = sql
          .select(fn.unnest(sql.value(dates, pg.array(pg.timestamptz))))
          .cols(time => [time, time.plus('999 microseconds'), time.atTimeZone('UTC')])
        const rows = await t.db.transaction(tx => tx.all(query), { settings: { TimeZone } })
        expect(rows).toEqual(dates.map(date => [date, date, date]))
      },
    )
    await fc.assert(property)
  })

  test('another DateStyle is refused, not misread', async () => {
    const now = sql.select().cols(() => fn.now())
    for (const DateStyle of ['SQL, DMY', 'German', 'Postgres']) {
      await expect(
        t.db.transaction(tx => tx.one(now), { settings: { DateStyle } }),
      ).rejects.toThrow(/DateStyle/)
    }
  })
})
