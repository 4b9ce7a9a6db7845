import { andOpt, BuildError, column, DecodeError, fn, Model, opt, orOpt, pg, sql } from 'tusq'
import { beforeEach, expect, expectTypeOf, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { untyped } from '../support/helpers.js'
import { Order, resetShopSql, shopSql, User } from '../support/shop.js'

class Edge extends Model('edge') {
  from = column(pg.int4)
  to = column(pg.int4)
}

class Ticket extends Model('ticket') {
  id = column(pg.int4).identity({ always: true })
  n = column(pg.int4)
  twice = column(pg.int4).generated(sql`n * 2`)
}

const setupSql = `${shopSql};
  create table edge as select * from (values (1, 2), (1, 5), (2, 3), (3, 1)) e ("from", "to");
  create table old_edge () inherits (edge);
  insert into old_edge values (8, 9);
  create table ticket (id int generated always as identity, n int not null,
    twice int generated always as (n * 2) stored);
  create type pair as (a int, b int);
  create function ages(lowest int, out name text, out age int) returns setof record
    language sql as 'select username, age from user_profile where age >= $1 order by id'`

const users = sql.select(User)
const ids = users.cols(u => u.id).orderBy(u => u.id)

onBothDrivers(setupSql, t => {
  beforeEach(() => t.db.exec(sql.unsafe(resetShopSql)).then(() => {}))

  test('orderBy sorts by what is selected', async () => {
    const query = users
      .cols(u => ({ id: u.id, more: { years: u.age.plus(1) } }))
      .distinct()
      .orderBy((u, row) => [row.more.years.desc(), u.id.desc()])
    expect((await t.db.all(query)).map(row => row.id)).toEqual([3, 4, 1, 2])
    expect(await t.db.all(users.cols(u => u.id.negate()).orderBy((_, id) => id))).toEqual([
      -4, -3, -2, -1,
    ])
  })

  test('notNull takes null out of the type, and a null that arrives is an error', async () => {
    const oldest = (from: typeof users) =>
      sql.select().cols(() =>
        from
          .cols(u => fn.max(u.age))
          .scalar()
          .notNull(),
      )
    expectTypeOf(await t.db.one(oldest(users))).toEqualTypeOf<number>()
    await expect(t.db.one(oldest(users.where(u => u.id.lt(0))))).rejects.toThrow(DecodeError)
  })

  test('a literal is in the SQL, escaped and checked', async () => {
    const admins = ids.where(u => [
      u.role.in([sql.literal('admin')]),
      u.email.ne(sql.literal("'); --")),
    ])
    expect(admins.render().params).toEqual([])
    expect(await t.db.all(admins)).toEqual([1])
    expect(() => ids.where(u => u.role.eq(untyped(sql.literal('owner'))))).toThrow(
      /one of the labels/,
    )
  })

  test('orOpt and andOpt leave out what is absent, and a write is left no less guarded', async () => {
    const filter = (city?: string, age?: number) => (u: User) =>
      orOpt(
        opt(city, name => u.city.eq(name)),
        andOpt(opt(age, years => u.age.lt(years))),
      )
    expect(await t.db.all(ids.whereOpt(filter('Rome', 18)))).toEqual([2, 4])
    expect(await t.db.all(ids.whereOpt(filter('Rome')))).toEqual([4])
    expect(await t.db.all(ids.whereOpt(filter()))).toEqual([1, 2, 3, 4])
    await expect(t.db.exec(sql.delete(User).whereOpt(filter()))).rejects.toThrow(/no condition/)
  })

  test('withTies keeps the rows that tie with the last', async () => {
    const youngest = users
      .cols(u => u.age)
      .orderBy(u => u.age)
      .limit(2, { withTies: true })
    expect(await t.db.all(youngest)).toEqual([17, 30, 30])
    expect(await t.db.all(youngest.offset(1))).toEqual([30, 30])
    expect((await t.db.one(youngest.keyset({ limit: 9, cursor: null }))).rows).toEqual([17, 30, 30])
    expect(() => users.limit(2, { withTies: true }).render()).toThrow(/needs an order/)
  })

  test('a table can be sampled, or read without its children', async () => {
    const sample = (percent: number) =>
      sql.count(sql.tablesample(User, 'bernoulli', percent, { repeatable: 1 }))
    expect([await t.db.one(sample(0)), await t.db.one(sample(100))]).toEqual([0, 4])
    const named = sql
      .select({ u: sql.tablesample(User, 'system', 100) })
      .where(({ u }) => u.isAdult())
    expect(await t.db.all(named)).toHaveLength(3)
    expect([
      await t.db.one(sql.count(Edge)),
      await t.db.one(sql.count({ e: sql.only(Edge) })),
    ]).toEqual([5, 4])
  })

  test('a recursive query stops at a cycle, and is searched in either way', async () => {
    const start = sql.select(Edge).where(e => e.from.eq(1))
    const step = (path: ReturnType<typeof sql.recursive<Edge>>) =>
      sql
        .select({ path, e: Edge })
        .where(({ path, e }) => e.from.eq(path.to))
        .cols(({ e }) => e)
    const deep = sql.recursive('path', start, step, { cycle: e => e.to, depthFirst: e => e.to })
    const wide = sql.recursive('path', start, step, {
      cycle: e => [e.from, e.to],
      breadthFirst: e => e.to,
    })
    const rows = await t.db.all(
      sql
        .select(deep)
        .orderBy(e => e.ordinal)
        .cols(e => [e.to, e.isCycle]),
    )
    expect(rows).toEqual([
      [2, false],
      [3, false],
      [1, false],
      [2, true],
      [5, false],
      [5, false],
    ])
    expect(
      await t.db.all(
        sql
          .select(wide)
          .orderBy(e => e.ordinal)
          .cols(e => e.to),
      ),
    ).toEqual([2, 5, 3, 1, 2, 5])
  })

  test('an insert can override an identity, but not a generated column', async () => {
    const insert = sql.insert(Ticket).overridingSystemValue()
    const one = insert.values({ id: 7, n: 1 }).returning()
    expect(await t.db.one(one)).toEqual({ id: 7, n: 1, twice: 2 })
    expect(
      await t.db.all(insert.values([{ id: 8, n: 1 }, { n: 2 }]).returning(row => row.id)),
    ).toEqual([8, 1])
    const copies = sql.select(Ticket).cols(row => ({ id: row.id.plus(10), n: row.n }))
    expect(await t.db.exec(insert.fromSelect(copies))).toBe(3)
    expect(() => insert.values({ n: 1, twice: 2 })).toThrow(/is generated/)
    expect(() => sql.insert(Ticket).values(untyped({ id: 9, n: 1 }))).toThrow(/is generated/)
  })

  test('truncate empties tables, and restarts or cascades on demand', async () => {
    await expect(t.db.exec(sql.truncate(User))).rejects.toThrow(/foreign key/)
    await t.db.exec(sql.insert(Order).values({ userId: 1 }))
    await t.db.exec(sql.truncate([Order], { restartIdentity: true }))
    expect(
      await t.db.one(
        sql
          .insert(Order)
          .values({ userId: 1 })
          .returning(o => o.id),
      ),
    ).toBe(100)
    await t.db.exec(sql.truncate(User, { cascade: true }))
    expect(await t.db.one(sql.count(Order))).toBe(0)
    expect(() => sql.truncate([])).toThrow(BuildError)
  })

  test("a user's set-returning functions are sources, and can be selected", async () => {
    const ages = sql.tableFunction(['public', 'ages'], [pg.int4], { name: pg.text, age: pg.int4 })
    expect(await t.db.all(sql.select(ages(31)))).toEqual([{ name: 'cat', age: 41 }])
    const series = sql.tableFunction('generate_series', [pg.int4, pg.int4], pg.int4)
    const numbers = await t.db.all(users.where(u => u.id.eq(2)).cols(u => series(1, u.id)))
    expectTypeOf(numbers).toEqualTypeOf<number[]>()
    expect(numbers).toEqual([1, 2])
  })

  test('sets side by side must be nullable, and their rows are no page of a keyset', async () => {
    const [two, one] = [fn.generateSeries(1, 2), fn.generateSeries(1, 1)]
    expect(() =>
      sql
        .select()
        .cols(() => [two, one])
        .render(),
    ).toThrow(/side by side/)
    expect(await t.db.all(sql.select().cols(() => [two.nullable(), one.nullable()]))).toEqual([
      [1, 1],
      [2, null],
    ])
    const tags = users.cols(u => fn.unnest(u.tags))
    for (const page of [tags.keyset({ limit: 1 }), tags.keyset({ limit: 1, cursor: null })]) {
      await expect(t.db.one(page)).rejects.toThrow(/Two rows tie/)
    }
  })

  test('unnest keeps a composite whole', async () => {
    const pairs = sql.value(['(1,2)'], pg.array(pg.custom('pair')))
    expect(await t.db.all(sql.select(fn.unnest(pairs)))).toEqual(['(1,2)'])
    const beside = fn.unnest({ pair: pairs, n: fn.array(sql.literal(5)) }).withOrdinality()
    expect(await t.db.all(sql.select(beside))).toEqual([{ pair: '(1,2)', n: 5, ordinality: 1 }])
  })
})
