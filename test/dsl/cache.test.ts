import { column, fn, Model, opt, pg, sql } from 'tusq'
import { isolate } from 'tusq/testing'
import { beforeEach, expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { untyped } from '../support/helpers.js'
import { Order, shopSql, User } from '../support/shop.js'

const ids = sql
  .select(User)
  .cols(u => u.id)
  .orderBy(u => u.id)

test('a statement is built once for each combination of optional parameters', () => {
  let builds = 0
  const find = sql.cache({ city: pg.text.optional(), age: pg.int4.optional() }, p => {
    builds++
    return ids.whereOpt(u => [
      opt(p.city, city => u.city.eq(city)),
      opt(p.age, age => u.age.eq(age)),
    ])
  })
  const calls = [
    {},
    { city: 'a' },
    { city: 'b', age: undefined },
    { age: 1, city: 'c' },
    { city: 'd', age: 2 },
    undefined,
  ]
  expect(calls.map(args => find(args).render().params)).toEqual([
    [],
    ['a'],
    ['b'],
    ['c', 1],
    ['d', 2],
    [],
  ])
  expect(builds).toBe(3)
  expect(find.render().params).toEqual([':city', ':age'])
})

test('wrong arguments are named', () => {
  const find = sql.cache({ id: pg.int4, city: pg.text.optional() }, p =>
    ids.where(u => u.id.eq(p.id)),
  )
  expect(() => find(untyped({}))).toThrow(/parameter id.*undefined/)
  expect(() => find(untyped({ id: 1, ctiy: 'x' }))).toThrow(/ctiy/)
  expect(() => find(untyped(1))).toThrow(/takes an object/)
  expect(() => sql.cache({ id: untyped('int4') }, () => ids)).toThrow(/parameter id/)
})

test('a parameter does not work outside its own statement', () => {
  let leaked = sql.value(0, pg.int4)
  sql.cache({ id: pg.int4 }, p => {
    leaked = p.id
    return ids
  })({ id: 1 })
  const stolen = ids.where(u => u.id.eq(leaked))
  expect(() => stolen.render()).toThrow(/outside the sql.cache/)
  expect(() => sql.cache({ id: pg.int4 }, () => stolen)({ id: 2 })).toThrow(/outside the sql.cache/)
})

onBothDrivers(`create extension citext; ${shopSql}`, t => {
  beforeEach(() => isolate(t.db))

  test('cached equals uncached, in its text and in its rows', async () => {
    const types = { city: pg.text, ids: pg.array(pg.int4), part: pg.jsonb(), max: pg.int4 }
    const args = { city: 'Oslo', ids: [1, 2, 3], part: { company: 'Acme' }, max: 10 }
    const cached = sql.cache(types, p =>
      ids.where(u => [u.city.eq(p.city), u.id.in(p.ids), u.data.contains(p.part)]).limit(p.max),
    )
    const plain = ids
      .where(u => [u.city.eq(args.city), u.id.in(args.ids), u.data.contains(args.part)])
      .limit(args.max)
    expect(cached(args).render()).toEqual(plain.render())
    expect(await t.db.all(cached(args))).toEqual([1])
    expect(await t.db.all(cached({ ...args, ids: [] }))).toEqual([])
  })

  test('a text parameter ignores case against citext, as a value does', async () => {
    class Tag extends Model('tag') {
      name = column(pg.citext)
    }
    await t.db.exec(sql`create table tag as select citext 'Rust' as name`)
    const find = sql.cache({ name: pg.text }, p =>
      sql.select(Tag).cols(g => [g.name.eq(p.name), g.name.startsWith(p.name), g.name.eq('rust')]),
    )
    expect(await t.db.one(find({ name: 'rust' }))).toEqual([true, true, true])
  })

  test('every kind of statement can be cached', async () => {
    const add = sql.cache(
      { username: pg.text, age: pg.int4, city: pg.text.nullable().optional() },
      p =>
        sql
          .insert(User)
          .values({ ...p, email: p.username.concat('@x.io') })
          .onConflict(u => u.username)
          .doUpdate(() => ({ age: p.age }))
          .returning(u => [u.email, u.age, u.city]),
    )
    expect(await t.db.one(add({ username: 'eve', age: 1, city: null }))).toEqual([
      'eve@x.io',
      1,
      null,
    ])
    expect(await t.db.one(add({ username: 'ann', age: 2 }))).toEqual(['ann@x.io', 2, 'Oslo'])

    const patch = sql.cache(
      { id: pg.int4, age: pg.int4.optional(), city: pg.text.nullable().optional() },
      ({ id, ...changes }) =>
        sql
          .update(User)
          .set(changes)
          .where(u => u.id.eq(id))
          .returning(u => [u.age, u.city]),
    )
    expect(await t.db.one(patch({ id: 4, city: null }))).toEqual([30, null])

    const bulk = sql.cache({ ids: pg.array(pg.int4) }, p =>
      sql.insert(Order).fromSelect(sql.select(fn.unnest(p.ids)).cols(userId => ({ userId }))),
    )
    expect(await t.db.exec(bulk({ ids: [2, 2] }))).toBe(2)

    const remove = sql.cache({ id: pg.int4.optional() }, p =>
      sql.delete(Order).whereOpt(o => opt(p.id, id => o.userId.eq(id))),
    )
    expect(() => remove({})).toThrow(/no condition/)
    expect(await t.db.exec(remove({ id: 2 }))).toBe(2)

    const raw = sql.cache({ n: pg.int4 }, p =>
      sql`select ${p.n} + ${p.n} + ${1}`.rows({ sum: pg.int4 }),
    )
    expect(await t.db.one(raw({ n: 2 }))).toEqual({ sum: 5 })

    const page = sql.cache({ limit: pg.int4, offset: pg.int4 }, p => ids.page(p))
    expect(await t.db.one(page({ limit: 1, offset: 1 }))).toEqual({ rows: [2], total: 5 })
  })
})
