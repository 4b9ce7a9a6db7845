import { BuildError, type Expr, exists, fn, not, opt, type Pg, pg, sql } from 'tusq'
import { isolate } from 'tusq/testing'
import { beforeEach, describe, expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { range, untyped } from '../support/helpers.js'
import { Order, shopSql, User } from '../support/shop.js'

const users = sql.select(User).orderBy(u => u.id)
const ids = users.cols(u => u.id)
const buyers = sql.select(Order).cols(o => o.userId)
const named = sql.select({ u: User })

onBothDrivers(shopSql, t => {
  beforeEach(() => isolate(t.db))

  test('each of many tables in scope keeps its own columns, at any depth', async () => {
    // Each level adds its own user's id, and has a sibling that leaves the scope before the next.
    const sumBelow = (outer: User[]): Expr<Pg['int4'], null> => {
      if (outer.length === 30) {
        return outer.reduce((sum, u) => sum.plus(u.id), sql.value(0, pg.int4.nullable()))
      }
      return sql
        .select(User)
        .where(u => [u.id.eq((outer.length % 4) + 1), exists(users.where(v => v.id.eq(u.id)))])
        .cols(u => sumBelow([...outer, u]))
        .scalar()
    }
    const twice = sql.select().cols(() => [sumBelow([]), sumBelow([])])
    expect(await t.db.one(twice)).toEqual([73, 73])
    expect(twice.render().sql).toContain('"user_profile_31"')
    expect(twice.render().sql).not.toContain('"user_profile_32"')
  })

  describe('rows', () => {
    test('are the whole model by default', async () => {
      expect(await t.db.one(users.where(u => u.id.eq(2)))).toEqual({
        id: 2,
        username: 'ben',
        email: 'ben@x.io',
        age: 17,
        city: null,
        isActive: true,
        role: 'member',
        tags: [],
        data: null,
      })
    })

    test('are objects, tuples, values, spreads, or mapped', async () => {
      const first = users.limit(1)
      expect(await t.db.one(first.cols(u => ({ a: { b: [u.id, { c: u.city }] } })))).toEqual({
        a: { b: [1, { c: 'Oslo' }] },
      })
      expect(await t.db.one(first.cols(u => ({ ...u, next: u.age.plus(1) })))).toMatchObject({
        username: 'ann',
        next: 31,
      })
      expect(
        await t.db.one(
          first
            .map(u => u.username)
            .map(name => name.length)
            .where(u => u.isActive),
        ),
      ).toBe(3)
      expect(await t.db.one(first.cols(() => ({})))).toEqual({})
      expect(await t.db.one(sql.select().cols(() => sql.value(1, pg.int4)))).toBe(1)
    })

    test('cannot be plain values or bare subqueries', () => {
      expect(() => users.cols(() => untyped({ n: 1 }))).toThrow(/"n".*sql.value/)
      expect(() => users.cols(() => untyped({ n: ids }))).toThrow(/scalar\(\)/)
      expect(() => users.cols(() => untyped({ n: fn.rank() }))).toThrow(/over\(\)/)
      expect(() => sql.select(users.map(u => u.id))).toThrow(/Map the outer query/)
    })
  })

  test('optional filters, order, limit and offset', async () => {
    const find = (filter: { role?: 'admin' | 'member'; minAge?: number }) =>
      t.db.all(
        ids.whereOpt(u => [
          opt(filter.role, role => u.role.eq(role)),
          opt(filter.minAge, age => u.age.gte(age)),
        ]),
      )
    expect(await find({})).toEqual([1, 2, 3, 4])
    expect(await find({ role: 'member', minAge: 18 })).toEqual([3, 4])

    const all = sql.select(User).cols(u => u.id)
    expect(
      await t.db.all(all.orderBy(u => u.city.asc().nullsFirst()).orderBy(u => u.id.desc())),
    ).toEqual([2, 3, 1, 4])
    expect(
      await t.db.all(
        all
          .orderBy(u => [u.city.desc().nullsLast(), u.id])
          .limit(2)
          .offset(1),
      ),
    ).toEqual([1, 3])
    expect(await t.db.all(all.limit(0))).toEqual([])
    expect(() => all.limit(-1)).toThrow(/limit/)
  })

  test('groups', async () => {
    const byCity = sql
      .select(User)
      .cols(u => ({ city: u.city, n: fn.count(), oldest: fn.max(u.age) }))
      .groupBy(u => u.city)
    expect(await t.db.all(byCity.having(() => fn.count().gt(1)))).toEqual([
      { city: 'Oslo', n: 2, oldest: 41 },
    ])
    expect(await t.db.one(sql.count(User).where(u => u.isAdult()))).toBe(3)
    expect(await t.db.one(sql.count(byCity))).toBe(3)
    expect(
      await t.db.one(
        sql.select().cols(() =>
          sql
            .count(User)
            .having(() => fn.count().gt(9))
            .scalar(),
        ),
      ),
    ).toBe(0)

    // Not `eq`: PostgreSQL 15 would take the age for a constant, and not sort by it.
    const thirty = sql.select(User).where(u => u.age.between(29, 31))
    const cube = thirty
      .groupByCube(u => [u.age, u.role])
      .cols(u => [u.age, u.role, fn.count()])
      .orderBy(u => [u.age, u.role])
    expect(await t.db.all(cube)).toEqual([
      [30, 'admin', 1],
      [30, 'member', 1],
      [30, null, 2],
      [null, 'admin', 1],
      [null, 'member', 1],
      [null, null, 2],
    ])
    const sets = thirty
      .groupBySets(u => [[u.age, u.isActive], []])
      .cols(u => [u.age, u.isActive])
      .orderBy(u => u.age)
    expect(await t.db.all(sets)).toEqual([
      [30, true],
      [null, null],
    ])
    expect(() => ids.groupByRollup(untyped((u: User) => u.id))).toThrow(/before cols/)
  })

  test('subqueries', async () => {
    expect(await t.db.all(ids.where(u => u.id.in(buyers)))).toEqual([1, 3])
    expect(
      await t.db.all(ids.where(u => not(exists(buyers.where(o => o.userId.eq(u.id)))))),
    ).toEqual([2, 4])
    expect(
      await t.db.all(
        ids.where(u =>
          exists(
            buyers
              .where(o => o.userId.eq(u.id))
              .distinct()
              .offset(1),
          ),
        ),
      ),
    ).toEqual([])
    expect(await t.db.all(ids.where(u => u.id.lt(sql.any(buyers))))).toEqual([1, 2])
    expect(
      await t.db.all(
        users.cols(u =>
          buyers
            .where(o => o.userId.eq(u.id))
            .cols(o => o.total)
            .orderBy(o => o.id)
            .limit(1)
            .scalar(),
        ),
      ),
    ).toEqual(['12.50', null, '100', null])
    expect(() => ids.where(u => u.id.in(untyped(users)))).toThrow(/one expression/)
    expect(() => ids.where(u => u.username.in(untyped(buyers)))).toThrow(/Expected text/)
  })

  describe('joins', () => {
    test('of each kind', async () => {
      const late = sql.values({ id: pg.int4 }, [{ id: 4 }, { id: 5 }])
      const inner = named.join({ v: late }, ({ u, v }) => u.id.eq(v.id))
      const right = named.rightJoin({ v: late }, ({ u, v }) => u.id.eq(v.id))
      const full = named.fullJoin({ v: late }, ({ u, v }) => u.id.eq(v.id))
      expect(await t.db.all(inner)).toEqual([
        { u: expect.objectContaining({ username: 'dan' }), v: { id: 4 } },
      ])
      expect(
        await t.db.all(right.cols(({ u, v }) => [u.card, v.id]).orderBy(({ v }) => v.id)),
      ).toEqual([
        [{ id: 4, name: 'dan' }, 4],
        [{ id: null, name: null }, 5],
      ])
      expect(
        await t.db.all(
          full
            .where(({ u }) => fn.coalesce(u.id, 9).gt(2))
            .orderBy(({ u }) => u.id)
            .map(({ u, v }) => [u?.id, v]),
        ),
      ).toEqual([
        [3, null],
        [4, { id: 4 }],
        [undefined, { id: 5 }],
      ])
      expect(await t.db.one(sql.count({ u: User }).crossJoin({ v: late }))).toBe(8)
      expect(
        await t.db.one(
          sql.count({ u: User, v: late }).join({ o: Order }, ({ u, o }) => o.userId.eq(u.id)),
        ),
      ).toBe(6)
    })

    test('lateral', async () => {
      const dearest = ({ u }: { u: User }) => ({
        o: sql
          .select(Order)
          .where(o => o.userId.eq(u.id))
          .orderBy(o => o.total.desc())
          .limit(1),
      })
      const sorted = named.orderBy(({ u }) => u.id)
      expect(
        await t.db.all(
          sorted.joinLateral(dearest, ({ o }) => o.total.lt(50)).cols(({ o }) => o.id),
        ),
      ).toEqual([10])
      expect(await t.db.all(sorted.leftJoinLateral(dearest).cols(({ o }) => o.id))).toEqual([
        10,
        null,
        12,
        null,
      ])
    })

    test('that would make a type untrue, or a name ambiguous, are refused', () => {
      expect(() =>
        named.cols(({ u }) => u.id).rightJoin(untyped({ o: Order }), () => untyped([])),
      ).toThrow(/before cols/)
      expect(() => users.crossJoin(untyped({ o: Order }))).toThrow(/name each/)
      expect(() => named.crossJoin({ u: Order })).toThrow(/name u is taken/)
      expect(() => named.join({ o: Order }, () => [])).toThrow(/needs a condition/)
    })
  })

  describe('set operations', () => {
    test.each([
      ['union', [1, 2, 3, 4]],
      ['unionAll', [1, 1, 1, 2, 3, 3, 4]],
      ['intersect', [1, 3]],
      ['intersectAll', [1, 3]],
      ['except', []],
      ['exceptAll', [1]],
    ] as const)('%s', async (operation, expected) => {
      expect(await t.db.all(buyers[operation](ids).orderBy(id => id))).toEqual(expected)
    })

    test('match by key, and take further clauses', async () => {
      const left = sql
        .select(User)
        .cols(u => ({ id: u.id, text: u.username }))
        .where(u => u.id.eq(1))
      const both = left.union(
        sql
          .select(User)
          .cols(u => ({ text: u.city, id: u.age }))
          .where(u => u.id.gt(1)),
      )
      expect(
        await t.db.all(
          both
            .orderBy(r => r.id.desc())
            .limit(2)
            .offset(1),
        ),
      ).toEqual([
        { id: 30, text: 'Rome' },
        { id: 17, text: null },
      ])
      expect(
        await t.db.all(
          both
            .where(r => r.text.isNotNull())
            .cols(r => r.id)
            .orderBy(r => fn.lower(r.text)),
        ),
      ).toEqual([1, 41, 30])
      expect(() => left.union(untyped(ids))).toThrow(/same keys/)
      expect(() => ids.union(untyped(sql.select(Order).cols(o => o.total)))).toThrow(/widen/)
    })

    test('group from the left, however long the chain', async () => {
      const one = (n: number) => sql.select().cols(() => sql.value(n, pg.int4))
      expect(await t.db.all(one(1).union(one(2)).intersect(one(2)))).toEqual([2])
      expect(await t.db.all(one(1).except(one(1).except(one(1))))).toEqual([1])
      // PGlite runs out of stack far sooner than a server.
      const length = t.driver === 'pglite' ? 100 : 600
      const chain = range(length, 2).reduce(
        (all, n) => all.unionAll(one(n)),
        one(0).unionAll(one(1)),
      )
      expect(await t.db.one(sql.count(chain))).toBe(length + 2)
    })
  })

  describe('WITH', () => {
    const adults = sql.with(
      'adults',
      sql.select(User).where(u => u.isAdult()),
    )

    test('is defined once, before its use, with its parameters in order', async () => {
      const query = sql
        .select(adults)
        .cols(a => a.id.plus(100))
        .where(a => a.age.gt(sql.any(sql.select(adults).cols(b => b.age))))
      expect(query.render().params).toEqual([18, 100])
      expect(await t.db.all(query)).toEqual([103])
      expect(await t.db.one(sql.count(sql.with('plain', ids, { materialized: false })))).toBe(4)
    })

    test('never hides a table or another WITH query of the same name', async () => {
      const few = sql.with('user_profile', ids.limit(1))
      const more = sql.with('user_profile', ids.limit(2))
      const counts = sql
        .select()
        .cols(() => [sql.count(few).scalar(), sql.count(User).scalar(), sql.count(more).scalar()])
      expect(await t.db.one(counts)).toEqual([1, 4, 2])
    })

    test('may be recursive, also over a cycle, and for each outer row', async () => {
      const start = sql.select().cols(() => ({ n: sql.value(0, pg.int4) }))
      const cycle = sql.recursive(
        'cycle',
        start,
        self => sql.select(self).cols(s => ({ n: s.n.plus(1).mod(3) })),
        { distinct: true },
      )
      expect(await t.db.all(sql.select(cycle).cols(c => c.n))).toEqual([0, 1, 2])

      const upTo = (u: User) =>
        sql.recursive('up', start, self =>
          sql
            .select(self)
            .cols(s => ({ n: s.n.plus(1) }))
            .where(s => s.n.lt(u.id)),
        )
      expect(await t.db.all(users.cols(u => sql.count(upTo(u)).scalar()))).toEqual([2, 3, 4, 5])
      expect(
        await t.db.one(sql.count({ u: User }).crossJoinLateral(({ u }) => ({ n: upTo(u) }))),
      ).toBe(14)
    })

    test('may write, whether or not it is read', async () => {
      const moved = sql.with(
        'moved',
        sql
          .delete(Order)
          .where(o => o.userId.eq(1))
          .returning(),
      )
      const older = sql.with(
        'older',
        sql
          .update(User)
          .set(u => ({ age: u.age.plus(1) }))
          .allRows(),
      )
      const insert = sql
        .insert(Order)
        .fromSelect(sql.select(moved).cols(o => ({ userId: o.userId.plus(1), total: o.total })))
      expect(await t.db.exec(insert.with(older))).toBe(2)
      expect(await t.db.all(buyers.orderBy(o => o.userId))).toEqual([2, 2, 3])
      expect(await t.db.all(users.cols(u => u.age))).toEqual([31, 18, 42, 31])
    })
  })

  test('sql.values takes arrays, nulls and expressions', async () => {
    const rows = [
      { id: 1, tags: ['a', 'b'], note: null },
      { id: 2, tags: [], note: 'NULL' },
    ]
    const types = { id: pg.int4, tags: pg.array(pg.text), note: pg.text.nullable() }
    expect(await t.db.all(sql.select(sql.values(types, rows)))).toEqual(rows)
    const computed = sql.values(types, [
      { id: sql.value(1, pg.int2), tags: [], note: fn.upper('a') },
      ...rows,
    ])
    expect(await t.db.all(sql.select(computed))).toEqual([{ id: 1, tags: [], note: 'A' }, ...rows])
    expect(() => sql.values({ id: pg.int4 }, untyped([{ id: 1, extra: 2 }]))).toThrow(/extra/)
  })

  test.each(['forUpdate', 'forNoKeyUpdate', 'forShare', 'forKeyShare'] as const)(
    '%s locks the rows of the chosen tables',
    async lock => {
      const joined = named
        .leftJoin({ o: Order }, ({ u, o }) => o.userId.eq(u.id))
        .where(({ u }) => u.id.eq(2))
        .cols(({ u }) => u.id)
      const isLocked = users.cols(u => not(sql.system(u).xmax.eq(0))).where(u => u.id.in([2, 4]))
      await t.db.exec(sql`update user_profile set age = age where id in (2, 4)`)
      expect(await t.db.all(isLocked)).toEqual([false, false])
      expect(await t.db.all(joined[lock]({ of: ['u'], nowait: true }))).toEqual([2])
      expect(await t.db.all(isLocked)).toEqual([true, false])
      expect(() => joined[lock]({ of: [untyped('x')] })).toThrow(BuildError)
    },
  )

  test('system columns', async () => {
    const row = await t.db.one(
      users
        .cols(u => ({
          ...sql.system(u),
          table: sql.system(u).tableoid.cast(pg.custom('regclass')),
        }))
        .limit(1),
    )
    expect(row).toMatchObject({ ctid: '(0,1)', table: 'user_profile' })
    const same = ids.where(u => [sql.system(u).ctid.eq(row.ctid), sql.system(u).xmin.eq(row.xmin)])
    expect(await t.db.all(same)).toEqual([1])
  })

  test('withSchema moves every table and enum, at any depth', async () => {
    await t.db.exec(
      sql`create schema "t 1"; set local search_path = "t 1"; ${sql.unsafe(shopSql)}; delete from user_profile; set local search_path = public`,
    )
    const row = { username: 'zed', email: 'z', age: 50, role: 'admin' } as const
    expect(await t.db.exec(sql.insert(User).values([row]).withSchema('t 1'))).toBe(1)
    const adults = sql.with(
      'adults',
      sql.select(User).where(u => u.isAdult()),
    )
    const counts = sql
      .select()
      .cols(() => [
        sql.count(adults).scalar(),
        sql.count(Order).scalar(),
        sql.count(adults).withSchema('public').scalar(),
      ])
    expect(await t.db.one(counts.withSchema('t 1'))).toEqual([1, 0, 3])
    expect(await t.db.one(counts)).toEqual([3, 3, 3])
  })
})

onBothDrivers(shopSql, t => {
  test('long chains of joins and unions keep every part, and leave the shorter ones alone', async () => {
    const one = sql.select().cols(() => sql.value(1, pg.int4))
    const joined = range(40, 1).reduce(
      (query, n) =>
        untyped(
          query.crossJoinLateral(s => ({
            [`t${n}`]: sql.select().cols(() => s[`t${n - 1}`]?.plus(1) ?? []),
          })),
        ),
      sql.select<Record<string, typeof one>>({ t0: one }),
    )
    expect(await t.db.one(joined)).toEqual(Object.fromEntries(range(41).map(n => [`t${n}`, n + 1])))

    const plus = (all: typeof start, n: number) =>
      all.unionAll(sql.select().cols(() => sql.value(n, pg.int4)))
    const start = one.unionAll(one)
    const shorter = range(126).reduce(plus, start)
    const [first, second] = [plus(shorter, 500), plus(shorter, 600)]
    expect(await t.db.all(first)).toEqual([1, 1, ...range(126), 500])
    expect(await t.db.all(second)).toEqual([1, 1, ...range(126), 600])
    expect(() => range(10_000).reduce(plus, start).render()).toThrow(/at most 10000 sides/)
  })
})
