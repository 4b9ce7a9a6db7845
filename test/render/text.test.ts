import { BuildError, fn, or, pg, type Statement, sql, type Typed } from 'tusq'
import { expect, test } from 'vitest'
import { range, untyped } from '../support/helpers.js'
import { Order, User } from '../support/shop.js'

const ids = sql.select(User).cols(u => u.id)
const bob = { username: 'bob', email: 'b@x.io', age: 35 }

test('render gives one line of SQL, and the values as they were given', () => {
  const since = new Date(0)
  const query = sql
    .select({ u: User })
    .join({ o: Order }, ({ u, o }) => o.userId.eq(u.id))
    .cols(({ u, o }) => ({ who: u.username, sum: o.total }))
    .where(({ u, o }) => [u.id.in([1, 2]), or(o.placedAt.gt(since), u.city.isNull())])
    .orderBy(({ o }) => o.total.desc())
    .limit(10)
  expect(query.render()).toEqual({
    sql:
      'SELECT "u"."username", "o"."total" FROM "user_profile" AS "u" JOIN "purchase" AS "o" ON "o"."user_id" = "u"."id" ' +
      'WHERE "u"."id" = ANY($1) AND ("o"."placed_at" > $2 OR "u"."city" IS NULL) ORDER BY "o"."total" DESC LIMIT $3',
    params: [[1, 2], since, 10],
  })
})

test('the text depends neither on the order of keys nor on the length of a list', () => {
  const text = (statement: Statement) => statement.render().sql
  expect(text(sql.insert(User).values({ age: 1, email: '', username: '' }))).toBe(
    text(sql.insert(User).values(bob)),
  )
  expect(text(sql.insert(User).values([bob, bob]))).toBe(text(sql.insert(User).values([bob])))
  expect(text(ids.where(u => u.id.in([])))).toBe(text(ids.where(u => u.id.in([1, 2]))))
})

test('nesting past the limit is a BuildError, not a stack overflow', () => {
  const levels = range(20_000)
  const one = sql.value(1, pg.int4)
  const sum = (depth: number) => range(depth).reduce(inner => inner.plus(1), one)
  const start = sql.select().cols(() => one)
  const deepOnes: (() => Statement)[] = [
    () => sql.select().cols(() => sum(20_000)),
    () =>
      sql
        .select()
        .cols(() => sum(20_000))
        .groupBy(() => sum(20_000)),
    () =>
      sql.select().cols(() =>
        levels.reduce<Typed>(
          inner =>
            sql
              .select()
              .cols(() => inner)
              .nested(),
          one,
        ),
      ),
    () => sql.select().cols(() => levels.reduce<Typed>(inner => fn.coalesce(inner), one)),
    () => sql.select().cols(() => untyped(levels.reduce<unknown>(inner => [inner], one))),
    () => levels.reduce<typeof start>(inner => untyped(sql.select(inner).cols(n => n)), start),
    () =>
      levels.reduce<typeof start>(
        inner => untyped(sql.select(sql.with('w', inner)).cols(n => n)),
        start,
      ),
    () => levels.reduce(inner => sql`${inner}`, sql`select 1`),
  ]
  for (const build of deepOnes) expect(() => build().render()).toThrow(BuildError)
  expect(
    sql
      .select()
      .cols(() => sum(450))
      .render().params,
  ).toHaveLength(451)
})

test('too many parameters is a BuildError that names the way out', () => {
  expect(() => ids.where(u => range(70_000).map(id => u.id.ne(id))).render()).toThrow(
    /65533.*in\(\)/,
  )
})

test('too many joins is a BuildError', () => {
  const start = sql.select({ u: User })
  const join = (query: typeof start, n: number) => untyped(query.crossJoin({ [`t${n}`]: User }))
  expect(range(499).reduce(join, start).render().sql).toContain('"t498"')
  expect(() => range(500).reduce(join, start)).toThrow(/at most 500 tables/)
})
