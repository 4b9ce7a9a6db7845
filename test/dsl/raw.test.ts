import { DecodeError, pg, sql } from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { untyped } from '../support/helpers.js'
import { shopSql, User } from '../support/shop.js'

onBothDrivers(shopSql, t => {
  test('values of every plain kind are bound', async () => {
    const at = new Date(5)
    const query = sql`select ${'a'}::text, ${1.5}::float8, ${2n}::int8, ${true}::bool, ${at}::timestamptz, ${new Uint8Array([7])}::bytea, ${null}::int, ${[1, null]}::int[]`
    const row = query.rows({
      a: pg.text,
      b: pg.float8,
      c: pg.int8,
      d: pg.bool,
      e: pg.timestamptz,
      f: pg.bytea,
      g: pg.int4.nullable(),
      h: pg.array(pg.int4.nullable()),
    })
    expect(Object.values(await t.db.one(row))).toEqual([
      'a',
      1.5,
      2n,
      true,
      at,
      new Uint8Array([7]),
      null,
      [1, null],
    ])
  })

  test('identifiers, models, fragments and statements are spliced', async () => {
    const adults = sql.with(
      'adults',
      sql.select(User).where(u => u.isAdult()),
    )
    const columns = sql.join(['id', 'age'].map(name => sql.id('user_profile', name)))
    const conditions = sql.join(
      [sql`age > ${20}`, sql`id in ${sql.select(adults).cols(u => u.id.minus(1))}`],
      sql` and `,
    )
    expect(
      await t.db.all(
        sql`select ${columns} from ${User} where ${conditions}`.rows({ id: pg.int4, age: pg.int4 }),
      ),
    ).toEqual([{ id: 3, age: 41 }])
  })

  test('raw rows are a source and a subquery too', async () => {
    const numbers = sql`select generate_series(${2}::int, 3) -- two of them`.rows({ id: pg.int4 })
    const joined = sql
      .select({ u: User })
      .join({ n: sql.with('n', numbers) }, ({ u, n }) => u.id.eq(n.id))
    expect(await t.db.all(joined.cols(({ u }) => u.username).orderBy(({ u }) => u.id))).toEqual([
      'ben',
      'cat',
    ])
  })

  test('rows that do not match their declaration are refused', async () => {
    const declared = { id: pg.int4, userAge: pg.int4 }
    for (const text of ['select 1', 'select 1, 2, 3', 'select 1 as user_age, 2 as id']) {
      await expect(t.db.all(sql.unsafe(text).rows(declared))).rejects.toThrow(DecodeError)
    }
  })

  test('a script of several statements counts all its rows, and gives none', async () => {
    expect(
      await t.db.exec(
        sql`create table t (n int); insert into t values (1), (2); delete from t where n = 1`,
      ),
    ).toBe(3)
    await expect(t.db.all(untyped(sql`select 1`))).rejects.toThrow(/rows\(\)/)
  })

  test('a script that fails after its own BEGIN leaves no transaction open', async () => {
    await expect(t.db.exec(sql`begin; select 1 / 0; commit`)).rejects.toThrow()
    expect(await t.db.one(sql.count(User))).toBe(4)
  })
})
