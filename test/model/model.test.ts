import { BuildError, column, Model, pg, sql } from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { untyped } from '../support/helpers.js'
import { shopSql, User } from '../support/shop.js'

test('fields are initialised once, however many queries use the model', () => {
  let count = 0
  class Counted extends Model('counted') {
    id = column(pg.int4).default(++count)
  }
  sql
    .select({ a: Counted })
    .leftJoin({ b: Counted }, ({ a, b }) => a.id.eq(b.id))
    .render()
  sql.delete(Counted).allRows().render()
  expect(count).toBe(1)
})

test('SQL names are the properties in snake_case, and the schema qualifies the table', () => {
  class Names extends Model('names', { schema: 'app' }) {
    userID = column(pg.int4)
    parseHTMLText = column(pg.text)
    line2Total = column(pg.text)
    größeÄnderung = column(pg.text)
    kept = column(pg.text, 'Kept As.Is')
  }
  expect(sql.select(Names).render().sql).toBe(
    'SELECT "names"."user_id", "names"."parse_html_text", "names"."line2_total", ' +
      '"names"."größe_änderung", "names"."Kept As.Is" FROM "app"."names"',
  )
})

test('a model that cannot work is refused with the cure', () => {
  class Arrow extends Model('t') {
    age = column(pg.int4)
    isAdult = () => this.age.gte(18)
  }
  class Computed extends Model('t') {
    age = column(pg.int4)
    next = this.age.plus(1)
  }
  class Twins extends Model('t') {
    userId = column(pg.int4)
    user_id = column(pg.int4)
  }
  expect(() => sql.select(Arrow)).toThrow(/isAdult.*Make it a method/)
  expect(() => sql.select(Computed)).toThrow(/in a getter or a method/)
  expect(() => sql.select(Twins)).toThrow(/userId and user_id are both the column user_id/)
  expect(() => sql.select(untyped(class {}))).toThrow(/extends Model/)
  expect(() => sql.select(untyped(undefined))).toThrow(/extends Model/)
  expect(() => column(untyped(pg.jsonb))).toThrow(/Call it/)
  expect(() => Model('t', untyped({ shema: 'x' }))).toThrow(/shema/)
  expect(() => Model('é'.repeat(32))).toThrow(BuildError)
  expect(() => column(pg.text, 'a\0')).toThrow(BuildError)
})

onBothDrivers(shopSql, t => {
  test('methods and getters work under any alias, also through a subquery', async () => {
    const query = sql
      .select({ a: User })
      .join({ b: sql.select(User) }, ({ a, b }) => [
        a.id.lt(b.id),
        a.isAdult(),
        b.isAdult().eq(false),
      ])
      .cols(({ a, b }) => ({ adult: a.card, minor: b.card }))
    expect(await t.db.all(query)).toEqual([
      { adult: { id: 1, name: 'ann' }, minor: { id: 2, name: 'ben' } },
    ])
  })

  test('a model can extend a model', async () => {
    class Person extends Model('user_profile') {
      readonly adultAge = 18
      age = column(pg.int4)
      isAdult() {
        return this.age.gte(this.adultAge)
      }
    }
    class Named extends Person {
      username = column(pg.text)
    }
    const minors = <M extends typeof Person>(model: M) => sql.select(model)
    expect(await t.db.all(minors(Named).where(p => p.isAdult().eq(false)))).toEqual([
      { age: 17, username: 'ben' },
    ])
    expect(await t.db.all(minors(Person).where(p => p.age.eq(17)))).toEqual([{ age: 17 }])
  })

  test('any property can be a column', async () => {
    class Odd extends Model('od"d') {
      // biome-ignore lint/complexity/useLiteralKeys: a field cannot be called so in any other way
      override ['constructor'] = column(pg.int4).nullable();
      ['__proto__'] = column(pg.int4).nullable()
      name = column(pg.text, 'na"me')
      node = column(pg.int4).nullable()
      over = column(pg.int4).nullable()
      toPlan = column(pg.int4).nullable()
    }
    await t.db.exec(
      sql`create table "od""d" (constructor int, __proto__ int, "na""me" text, node int, over int, to_plan int)`,
    )
    const full = JSON.parse(
      '{"constructor":1,"__proto__":2,"name":"a","node":3,"over":4,"toPlan":5}',
    )
    await t.db.exec(sql.insert(Odd).values([full, { name: 'b' }]))
    const rows = await t.db.all(sql.select(Odd).orderBy(o => o.name))
    expect(JSON.stringify(rows[0])).toBe(JSON.stringify(full))
    expect(Object.values(rows[1] ?? {})).toEqual([null, null, 'b', null, null, null])
  })

  test('a generated column is read, but cannot be written', async () => {
    class Line extends Model('line') {
      id = column(pg.int4).identity({ always: true })
      price = column(pg.int4)
      twice = column(pg.int4).generated(sql`price * 2`)
    }
    await t.db.exec(
      sql`create table line (id int generated always as identity, price int, twice int generated always as (price * 2) stored)`,
    )
    expect(await t.db.one(sql.insert(Line).values({ price: 4 }).returning())).toEqual({
      id: 1,
      price: 4,
      twice: 8,
    })
    expect(() => sql.insert(Line).values(untyped({ price: 1, twice: 2 }))).toThrow(
      /line.twice is generated/,
    )
    expect(() => sql.update(Line).set(untyped({ id: 2 }))).toThrow(/line.id is generated/)
  })
})
