// A value is null only where its type says that it may be. test/typing pins the same types.
import { fn, sql } from 'tusq'
import { expect, expectTypeOf, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { Order, shopSql, User } from '../support/shop.js'

class Purchase extends Order {
  get amount() {
    return this.total
  }

  get figures() {
    return { ids: fn.array(this.id, this.userId), json: fn.jsonbBuildObject({ id: this.id }) }
  }

  own() {
    return sql.select().cols(() => ({ id: this.id }))
  }

  summary() {
    return this.own().nested()
  }

  siblings() {
    return sql
      .select(Order)
      .cols(o => o.id)
      .where(o => o.userId.eq(this.userId))
      .nested()
  }

  all() {
    return fn.arrayAgg(this.id)
  }
}

const users = sql.select(User)

onBothDrivers(shopSql, t => {
  test('a choice between a computed key and an aggregate of no rows is null', async () => {
    const key = (u: User) => fn.coalesce(u.city, 'unknown')
    const rolledUp = users.where(u => u.id.eq(0)).groupByRollup(key)
    const query = rolledUp.cols(u => fn.coalesce(key(u), fn.upper(fn.max(u.city))))
    const rows = await t.db.all(query)
    expectTypeOf(rows).toEqualTypeOf<(string | null)[]>()
    expect(rows).toEqual([null])
  })

  test('a computed key of a rollup is null in the row of totals', async () => {
    const rolledUp = users.groupByRollup(u => fn.coalesce(u.city, 'unknown'))
    const rows = await t.db.all(
      rolledUp
        .cols(u => {
          const city = fn.coalesce(u.city, 'unknown')
          return { city, shout: city.concat('!'), level: fn.grouping(city), n: fn.count() }
        })
        .orderBy(u => fn.coalesce(u.city, 'unknown')),
    )
    expectTypeOf(rows).toEqualTypeOf<
      { city: string | null; shout: string | null; level: number; n: number }[]
    >()
    expect(rows.slice(2)).toEqual([
      { city: 'unknown', shout: 'unknown!', level: 0, n: 1 },
      { city: null, shout: null, level: 1, n: 4 },
    ])

    const length = (u: Parameters<Parameters<typeof rolledUp.where>[0]>[0]) =>
      fn.length(fn.coalesce(u.city, 'unknown'))
    expect(() => rolledUp.cols(length)).toThrow(/rows of totals.*nullable\(\)/)
    expect(await t.db.all(rolledUp.cols(u => length(u).nullable()))).toContain(null)
  })

  test('a label for the totals of a column is not nullable', async () => {
    const labels = users.groupByRollup(u => u.username).cols(u => fn.coalesce(u.username, 'all'))
    expectTypeOf(await t.db.all(labels)).toEqualTypeOf<string[]>()
    expect(await t.db.all(labels)).toContain('all')
  })

  test('a count is a number also when it is read through a source that has no row', async () => {
    const none = sql.count(Order).where(o => o.id.lt(0))
    const perUser = none.groupBy(o => o.userId)
    const row = await t.db.one(
      sql.select().cols(() => [
        sql.select(perUser).limit(1).scalar(),
        sql
          .select({ n: none })
          .cols(({ n }) => n)
          .where(({ n }) => n.gt(5))
          .scalar(),
        none.except(none).scalar(),
        sql
          .select(perUser)
          .cols(n => fn.max(n))
          .scalar(),
      ]),
    )
    expectTypeOf(row).toEqualTypeOf<[number, number, number, number | null]>()
    expect(row).toEqual([0, 0, 0, null])
  })

  test('a getter that gives a bare column is in the row, as its type says', async () => {
    const purchases = sql.select({ p: Purchase, n: fn.generateSeries(1, 20) }).cols(({ p }) => p)
    const rows = await t.db.all(sql.select(purchases).where(p => p.id.eq(12)))
    expect(rows.map(row => row.amount)).toEqual(Array(20).fill('100'))
    expect(Object.keys(rows[0] ?? {})).toEqual(['id', 'userId', 'total', 'placedAt'])

    const update = sql.update(Purchase).where(p => p.id.eq(11))
    expect(await t.db.one(update.set({ amount: 8 }).returning(p => p.total))).toBe('8')
    expect(() => update.set({ amount: 8, total: 9 })).toThrow(/Give only one/)
  })

  test('what a method of an unmatched table makes of its own columns is null', async () => {
    const joined = sql
      .select({ u: User })
      .leftJoin({ p: Purchase }, ({ u, p }) => p.userId.eq(u.id))
      .where(({ u }) => u.id.in([2, 3]))
      .orderBy(({ u }) => u.id)
    const query = joined.cols(({ p }) => ({
      summary: p.summary(),
      own: p.own().nested(),
      figures: p.figures,
      siblings: p.siblings(),
    }))
    const expected = [
      { summary: null, own: [], figures: { ids: null, json: null }, siblings: [] },
      {
        summary: [{ id: 12 }],
        own: [{ id: 12 }],
        figures: { ids: [12, 3], json: { id: 12 } },
        siblings: [12],
      },
    ]
    expect(await t.db.all(query)).toEqual(expected)
    expect(JSON.parse(await t.db.one(query.json()))).toEqual(expected)
    expect(await t.db.all(joined.groupBy(({ u }) => u.id).cols(({ p }) => p.all()))).toEqual([
      null,
      [12],
    ])
  })
})
