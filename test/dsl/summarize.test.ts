import { BuildError, fn, pg, sql } from 'tusq'
import { expect, expectTypeOf, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { untyped } from '../support/helpers.js'
import { Order, shopSql, User } from '../support/shop.js'

const march = new Date('2024-03-01T00:00Z')
const april = new Date('2024-04-01T00:00Z')
const monthOf = (o: Order) => fn.dateTrunc('month', o.placedAt, 'UTC')

const users = sql.select(User)
const monthly = sql.select(Order).summarize(
  o => ({ month: monthOf(o) }),
  o => ({ spent: fn.sum(o.total), orders: fn.count() }),
)

onBothDrivers(shopSql, t => {
  test('keys and aggregates are the row, in one SELECT', async () => {
    const query = monthly.orderBy(r => r.spent.desc())
    const rows = await t.db.all(query)
    expectTypeOf(rows).toEqualTypeOf<{ month: Date; spent: string; orders: number }[]>()
    expect(rows).toEqual([
      { month: april, spent: '100', orders: 1 },
      { month: march, spent: '19.50', orders: 2 },
    ])
    expect(query.render().sql.match(/SELECT/g)).toHaveLength(1)
  })

  test('having, where, windows and cols work on that row', async () => {
    const ranked = monthly
      .having(r => r.orders.gt(0))
      .cols(r => ({
        mean: fn.round(r.spent.dividedBy(r.orders), 2),
        rank: fn.rank().over({ orderBy: r.spent.desc() }),
        share: fn.sum(r.orders).over(),
      }))
      .orderBy((_, row) => row.rank.desc())
    expect(await t.db.all(ranked)).toEqual([
      { mean: '9.75', rank: 2, share: '3' },
      { mean: '100.00', rank: 1, share: '3' },
    ])
    expect(await t.db.all(monthly.where(r => r.orders.gt(1)).cols(r => r.month))).toEqual([march])
  })

  test('an aggregate is nullable just where it can be null', async () => {
    const aggregates = (u: User) => ({
      oldest: fn.max(u.age),
      city: fn.min(u.city),
      admin: fn.max(u.age).filter(u.role.eq('admin')),
      names: fn.stringAgg(u.username, ',').orderBy(u.id),
      cities: fn.arrayAgg(u.city).distinct(),
      spread: fn.stddev(u.age),
      n: fn.count().filter(u.isActive),
    })
    const ben = users.where(u => u.id.eq(2))
    const grouped = await t.db.one(ben.summarize(u => ({ id: u.id }), aggregates))
    expectTypeOf(grouped).toEqualTypeOf<{
      id: number
      oldest: number
      city: string | null
      admin: number | null
      names: string
      cities: (string | null)[]
      spread: number | null
      n: number
    }>()
    expect(grouped).toEqual({
      id: 2,
      oldest: 17,
      city: null,
      admin: null,
      names: 'ben',
      cities: [null],
      spread: null,
      n: 1,
    })

    const nobody = users.where(u => u.id.lt(0))
    const oldest = (u: User) => ({ oldest: fn.max(u.age), n: fn.count() })
    const whole = await t.db.all(nobody.summarize(() => ({}), oldest))
    expectTypeOf(whole).toEqualTypeOf<{ oldest: number | null; n: number }[]>()
    expect(whole).toEqual([{ oldest: null, n: 0 }])
    const totals = await t.db.all(nobody.summarize(u => ({ id: u.id }), oldest, { rollup: true }))
    expectTypeOf(totals).toEqualTypeOf<{ id: number | null; oldest: number | null; n: number }[]>()
    expect(totals).toEqual([{ id: null, oldest: null, n: 0 }])
    expect(await t.db.all(users.summarize(() => ({}), oldest).cols(() => sql.literal(1)))).toEqual([
      1,
    ])
  })

  test('totals by rollup, cube and sets', async () => {
    const keys = (u: User) => ({ role: u.role, place: fn.coalesce(u.city, '?') })
    const count = () => ({ n: fn.count() })
    const perRole = users.summarize(keys, count, { rollup: ['place'] })
    const rows = await t.db.all(perRole.having(r => fn.grouping(r.place).eq(1)).orderBy(r => r.n))
    expectTypeOf(rows).toEqualTypeOf<
      { role: 'admin' | 'member'; place: string | null; n: number }[]
    >()
    expect(rows).toEqual([
      { role: 'admin', place: null, n: 1 },
      { role: 'member', place: null, n: 3 },
    ])
    expect(await t.db.all(users.summarize(keys, count, 'rollup'))).toHaveLength(4 + 2 + 1)
    expect(await t.db.all(users.summarize(keys, count, { cube: true }))).toHaveLength(4 + 2 + 3 + 1)
    expect(
      await t.db.all(users.summarize(keys, count, { sets: [['role'], ['place'], []] })),
    ).toHaveLength(2 + 3 + 1)
  })

  test('a whole table is a key, also from the optional side of a join', async () => {
    const perOrder = sql
      .select({ u: User })
      .leftJoin({ o: Order }, ({ u, o }) => [o.userId.eq(u.id), o.id.eq(12)])
      .summarize(
        ({ o }) => ({ o }),
        ({ u }) => ({ n: fn.count(u.id) }),
      )
      .orderBy(r => r.o.id)
    expect(await t.db.all(perOrder)).toMatchObject([
      { o: { id: 12 }, n: 1 },
      { o: null, n: 3 },
    ])
  })

  test("a window's filter sees its aggregates", async () => {
    const busy = monthly.cols(r => fn.count().filter(r.orders.gt(1)).over())
    expect(await t.db.all(busy)).toEqual([1, 1])
  })

  test('subqueries see its keys and aggregates, and not their own', async () => {
    const query = monthly
      .having(r => r.orders.in(users.cols(u => u.id).where(u => u.id.lte(r.orders))))
      .cols(r => ({
        ids: sql
          .select(Order)
          .cols(o => o.id)
          .where(o => monthOf(o).eq(r.month))
          .orderBy(o => o.id)
          .nested(),
        orders: users
          .cols(() => r.orders)
          .limit(1)
          .scalar(),
        again: fn.count(),
      }))
      .orderBy(r => r.month)
    const expected = [
      { ids: [10, 11], orders: 2, again: 2 },
      { ids: [12], orders: 1, again: 1 },
    ]
    expect(await t.db.all(query)).toEqual(expected)
    expect((await t.db.one(query.keyset({ limit: 5, cursor: null }))).rows).toEqual(expected)

    const above = monthly.having(r =>
      r.spent.gt(
        sql.any(monthly.cols(other => other.spent).having(other => other.month.ne(r.month))),
      ),
    )
    expect(await t.db.all(above.cols(r => r.month))).toEqual([april])
  })

  test('it nests, pages, caches and is a source', async () => {
    const perUser = (u: User) =>
      sql
        .select(Order)
        .where(o => o.userId.eq(u.id))
        .summarize(
          o => ({ month: monthOf(o) }),
          () => ({ n: fn.count() }),
        )
    expect(
      await t.db.all(
        users
          .where(u => u.id.lte(2))
          .orderBy(u => u.id)
          .cols(u => perUser(u).nested()),
      ),
    ).toEqual([[{ month: march, n: 2 }], []])

    const months = monthly.orderBy(r => r.orders).cols(r => r.month)
    expect(await t.db.one(months.page({ limit: 1 }))).toEqual({ rows: [april], total: 2 })
    const { next } = await t.db.one(months.keyset({ limit: 1, cursor: null }))
    expect((await t.db.one(months.keyset({ limit: 1, cursor: next }))).rows).toEqual([march])

    const bands = sql.cache({ width: pg.int4 }, p =>
      users
        .summarize(
          u => ({ band: u.age.dividedBy(p.width) }),
          () => ({ n: fn.count() }),
        )
        .orderBy(r => r.band)
        .cols(r => [r.band, r.n]),
    )
    expect(await t.db.all(bands({ width: 20 }))).toEqual([
      [0, 1],
      [1, 2],
      [2, 1],
    ])

    const counts = users.groupBy(u => u.age).cols(() => ({ n: fn.count() }))
    const sizes = sql.select(counts).summarize(
      c => ({ n: c.n }),
      () => ({ ages: fn.count() }),
    )
    expect(await t.db.all(sizes.orderBy(r => r.n))).toEqual([
      { n: 1, ages: 2 },
      { n: 2, ages: 1 },
    ])
  })
})

test('what the compiler cannot see is refused when it is built', () => {
  const count = () => ({ n: fn.count() })
  const misuses = [
    () =>
      users.summarize(
        () => ({ n: fn.count().plus(1) }),
        () => ({}),
      ),
    () =>
      users.summarize(
        () => ({}),
        u => untyped({ age: u.age }),
      ),
    () => users.summarize(u => ({ n: u.age }), count),
    () => users.summarize(u => untyped(u.age), count),
    () => users.summarize(u => ({ a: u.age }), count, untyped({ rollup: ['b'] })),
    () => users.summarize(u => ({ a: u.age }), count, untyped({ rollup: true, cube: true })),
    () => users.orderBy(u => u.id).summarize(u => ({ a: u.age }), count),
    () => monthly.groupBy(r => r.month),
    () => monthly.join({ u: User }, ({ u }) => u.isActive),
    () => monthly.cols(r => fn.max(r.spent)).render(),
  ]
  for (const misuse of misuses) expect(misuse, `${misuse}`).toThrow(BuildError)
})
