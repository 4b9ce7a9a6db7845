import fc from 'fast-check'
import {
  column,
  type Database,
  EncodeError,
  fn,
  type KeysetPage,
  Model,
  pg,
  type Query,
  sql,
} from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { untyped } from '../support/helpers.js'

class Event extends Model('event') {
  id = column(pg.int4).primaryKey()
  at = column(pg.timestamptz)
  kind = column(pg.text).nullable()
  score = column(pg.float4).nullable()
  isOpen = column(pg.bool)
}

// The times differ only in their microseconds, which a Date cannot hold.
const setupSql = `
  create table event as select n as id,
    timestamptz '2024-01-01 00:00Z' + n % 5 * interval '1 microsecond' as at,
    (array['é', null, '"b"'])[n % 3 + 1] as kind, nullif(n % 4, 0)::float4 / 10::float4 as score, n % 2 = 0 as is_open
  from generate_series(1, 23) n`

const events = sql.select(Event)

async function allPages<Row>(
  db: Database,
  pageAfter: (after: string | null) => Query<KeysetPage<Row>>,
): Promise<Row[]> {
  const rows: Row[] = []
  let after: string | null = null
  do {
    const page: KeysetPage<Row> = await db.one(pageAfter(after))
    expect(page.rows.length).toBeGreaterThan(0)
    rows.push(...page.rows)
    after = page.next
  } while (after !== null && rows.length < 100)
  return rows
}

onBothDrivers(setupSql, t => {
  test('a page comes with its total, also past the end and for groups', async () => {
    const ids = events
      .cols(e => e.id)
      .where(e => e.isOpen)
      .orderBy(e => e.id.desc())
    expect(await t.db.one(ids.page({ limit: 2, offset: 1 }))).toEqual({ rows: [20, 18], total: 11 })
    expect(await t.db.one(ids.page({ limit: 2, offset: 50 }))).toEqual({ rows: [], total: 11 })
    expect(
      await t.db.one(
        events
          .cols(e => e.kind)
          .distinct()
          .orderBy(e => e.kind)
          .page({ limit: 1 }),
      ),
    ).toEqual({ rows: ['"b"'], total: 3 })
    expect(() => ids.limit(1).page({ limit: 1 })).toThrow(/leave them out/)
  })

  test('keyset pages add up to the whole result, in any order', async () => {
    const key = fc.record({
      name: fc.constantFrom('at', 'kind', 'score', 'isOpen'),
      direction: fc.constantFrom('asc', 'desc'),
      nulls: fc.constantFrom('nullsFirst', 'nullsLast', undefined),
    })
    const property = fc.asyncProperty(
      fc.array(key, { maxLength: 3 }),
      fc.integer({ min: 1, max: 8 }),
      async (keys, limit) => {
        const sorted = events
          .cols(e => e.id)
          .orderBy(e =>
            keys.map(({ name, direction, nulls }) => {
              const ordering = e[name][direction]()
              return nulls ? ordering[nulls]() : ordering
            }),
          )
        const expected = await t.db.all(
          sorted.orderBy(e => e.id[keys.at(-1)?.direction ?? 'asc']()),
        )
        expect(await allPages(t.db, after => sorted.keyset({ limit, after }))).toEqual(expected)
      },
    )
    await fc.assert(property, { numRuns: 40 })
  })

  test('a keyset applies after groups and windows', async () => {
    const grouped = events
      .cols(e => [e.kind, fn.count()])
      .groupBy(e => e.kind)
      .orderBy(e => [fn.count().plus(1).desc(), e.kind])
    const numbered = events.cols(e => fn.rowNumber().over({ orderBy: e.id })).orderBy(e => e.id)
    expect(await allPages(t.db, after => grouped.keyset({ limit: 1, after }))).toEqual(
      await t.db.all(grouped),
    )
    expect(await allPages(t.db, after => numbered.keyset({ limit: 5, after }))).toEqual(
      await t.db.all(numbered),
    )
  })

  test('an order with ties is an error, not a skipped row', async () => {
    const tied = sql.select(events.cols(e => ({ kind: e.kind }))).orderBy(e => e.kind)
    await expect(t.db.one(tied.keyset({ limit: 2 }))).rejects.toThrow(/unique key/)
  })

  test('a damaged or foreign cursor is refused', async () => {
    const byTime = events.orderBy(e => e.at)
    const cursor = `${(await t.db.one(byTime.keyset({ limit: 2 }))).next}`
    expect(cursor).toMatch(/^[\w-]+$/)
    const altered = btoa(atob(cursor).replace('2024', '2025')).replaceAll('=', '')
    for (const after of ['', '%', cursor.slice(0, -4), altered, btoa('{}'), untyped(5)]) {
      expect(() => byTime.keyset({ limit: 2, after })).toThrow(EncodeError)
    }
    expect(() => events.orderBy(e => e.at.desc()).keyset({ limit: 2, after: cursor })).toThrow(
      /another order/,
    )
    expect(() => byTime.keyset({ limit: 0 })).toThrow(/1 or more/)
  })
})
