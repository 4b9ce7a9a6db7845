import { fn, not, pg, sql } from 'tusq'
import { isolate } from 'tusq/testing'
import { beforeEach, describe, expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { untyped } from '../support/helpers.js'
import { Order, shopSql, User } from '../support/shop.js'

const bob = { username: 'bob', email: 'b@x.io', age: 35 }
const ann = { username: 'ann', email: 'new@x.io', age: 20 }
const ages = sql
  .select(User)
  .cols(u => u.age)
  .orderBy(u => u.id)

onBothDrivers(shopSql, t => {
  beforeEach(() => isolate(t.db))

  describe('insert', () => {
    test('applies the defaults, and returns what is asked for', async () => {
      const row = await t.db.one(
        sql
          .insert(User)
          .values({ ...bob, id: 9, city: fn.upper('x'), role: sql.default })
          .returning(),
      )
      expect(row).toEqual({
        ...bob,
        id: 9,
        city: 'X',
        isActive: true,
        role: 'member',
        tags: [],
        data: null,
      })
      const two = sql.insert(Order).values([{ userId: 9 }, { userId: 1 }])
      expect(await t.db.all(two.returning(o => o.userId).map(id => id * 2))).toEqual([18, 2])
    })

    test("reads a class instance's getters", async () => {
      class Signup {
        username = 'eve'
        email = 'e@x.io'
        get age() {
          return 22
        }
      }
      expect(
        await t.db.one(
          sql
            .insert(User)
            .values(new Signup())
            .returning(u => u.age),
        ),
      ).toBe(22)
    })

    test('from a select matches by key', async () => {
      const select = sql
        .select(User)
        .cols(u => ({ total: u.age, userId: u.id }))
        .where(u => u.id.eq(2))
      expect(
        await t.db.all(
          sql
            .insert(Order)
            .fromSelect(select)
            .returning(o => [o.userId, o.total]),
        ),
      ).toEqual([[2, '17']])
      expect(() =>
        sql.insert(Order).fromSelect(untyped(select.cols(u => ({ total: u.age })))),
      ).toThrow(/no value for purchase.user_id/)
      expect(() =>
        sql.insert(Order).fromSelect(untyped(select.cols(u => ({ userId: u.id, oops: u.id })))),
      ).toThrow(/oops/)
    })

    test('whereNotExists sees the table, and the earlier rows of its own list', async () => {
      const names = (rows: (typeof bob & { city?: string | null })[], key: 'username' | 'city') =>
        t.db.all(
          sql
            .insert(User)
            .values(rows)
            .whereNotExists(u => u[key])
            .returning(u => u.username),
        )
      expect(
        await t.db.exec(
          sql
            .insert(User)
            .values(ann)
            .whereNotExists(u => u.username),
        ),
      ).toBe(0)
      expect(
        await names(
          [
            { ...bob, city: null },
            { ...bob, city: 'Rome' },
          ],
          'city',
        ),
      ).toEqual([])
      expect(await names([ann, bob, bob], 'username')).toEqual(['bob'])

      const everyone = sql.select(User).cols(u => ({ userId: u.id }))
      expect(
        await t.db.exec(
          sql
            .insert(Order)
            .fromSelect(everyone)
            .whereNotExists(o => o.userId),
        ),
      ).toBe(3)
    })
  })

  describe('upsert', () => {
    const insertAnn = sql
      .insert(User)
      .values(ann)
      .returning(u => [u.email, u.age])

    test('does nothing', async () => {
      expect(await t.db.all(insertAnn.onConflict().doNothing())).toEqual([])
      expect(
        await t.db.exec(
          sql
            .insert(User)
            .values([ann, bob])
            .onConflict(u => u.username)
            .doNothing(),
        ),
      ).toBe(1)
    })

    test('updates the named keys, on columns or on a constraint', async () => {
      expect(await t.db.one(insertAnn.onConflict(u => u.username).doUpdate('email'))).toEqual([
        'new@x.io',
        30,
      ])
      expect(
        await t.db.one(
          insertAnn.onConflict({ constraint: 'user_profile_username_key' }).doUpdate('age', 'age'),
        ),
      ).toEqual(['new@x.io', 20])
    })

    test('updates from excluded, if a condition holds', async () => {
      const sum = insertAnn
        .onConflict(u => u.username)
        .doUpdate((u, excluded) => ({ age: u.age.plus(excluded.age) }))
      expect(await t.db.all(sum.where((u, excluded) => u.age.lt(excluded.age)))).toEqual([])
      expect(await t.db.all(sum.where((u, excluded) => u.age.gt(excluded.age)))).toEqual([
        ['ann@x.io', 50],
      ])
    })

    test('is refused where the server could not run it', () => {
      expect(() => insertAnn.onConflict().doUpdate('age')).toThrow(/which conflict/)
      expect(() => insertAnn.onConflict(u => u.id).doUpdate(untyped('nope'))).toThrow(/nope/)
      const cached = sql.cache({ age: pg.int4 }, p =>
        insertAnn
          .onConflict(u => u.id)
          .where(u => u.age.gt(p.age))
          .doNothing(),
      )
      expect(() => cached({ age: 1 })).toThrow(/fixed value/)
    })
  })

  describe('update', () => {
    test('sets values and expressions', async () => {
      const first = sql
        .update(User)
        .where(u => u.id.eq(1))
        .set({ city: null, age: 1 })
      const changed = first.set(u => ({
        age: u.age.plus(1),
        tags: u.tags.append('x'),
        role: sql.default,
        data: u.data.merge({ company: 'B' }),
      }))
      expect(
        await t.db.one(
          changed.returning(u => [u.city, u.age, u.tags, u.role, u.data.getText('company')]),
        ),
      ).toEqual([null, 31, ['vip', 'new', 'x'], 'member', 'B'])
      expect(await t.db.exec(sql.update(User).set({ age: 0 }).allRows())).toBe(4)
    })

    test('takes different values for each row from a list', async () => {
      const v = sql.values({ id: pg.int4, age: pg.int4 }, [
        { id: 1, age: 5 },
        { id: 3, age: 6 },
      ])
      const update = sql
        .update({ u: User })
        .from({ v })
        .set(({ v }) => ({ age: v.age }))
        .where(({ u, v }) => u.id.eq(v.id))
      expect(await t.db.exec(update)).toBe(2)
      expect(await t.db.all(ages)).toEqual([5, 17, 6, 30])
    })
  })

  test('delete, also using another table', async () => {
    const inactive = sql
      .delete({ o: Order })
      .using({ u: User })
      .where(({ o, u }) => [o.userId.eq(u.id), not(u.isActive)])
    expect(await t.db.all(inactive.returning(({ o, u }) => [o.id, u.username]))).toEqual([
      [12, 'cat'],
    ])
    expect(
      await t.db.all(
        sql
          .delete(User)
          .where(u => u.id.eq(2))
          .returning()
          .map(u => u.email),
      ),
    ).toEqual(['ben@x.io'])
    expect(await t.db.exec(sql.delete(Order).allRows())).toBe(2)
  })

  describe('merge', () => {
    const v = sql.values(
      { id: pg.int4, age: pg.int4 },
      [1, 2, 3, 8, 9].map(id => ({ id, age: id * 10 })),
    )
    const merge = sql.merge({ u: User }).using({ v }, ({ u, v }) => u.id.eq(v.id))

    test('takes the first branch that applies', async () => {
      const full = merge
        .whenMatched(({ u }) => u.id.eq(1))
        .doNothing()
        .whenMatched(({ u }) => not(u.isActive))
        .delete()
        .whenMatched()
        .update(({ u, v }) => ({ age: u.age.plus(v.age) }))
        .whenNotMatched(({ v }) => v.id.eq(8))
        .doNothing()
        .whenNotMatched()
        .insert(({ v }) => ({ ...bob, id: v.id, age: v.age }))
      expect(await t.db.exec(full)).toBe(3)
      expect(await t.db.all(ages)).toEqual([30, 37, 30, 90])
      await expect(t.db.exec(merge)).rejects.toThrow(/needs a branch/)
    })

    test('acts on rows that the source lacks, and returns rows', async ({ skip }) => {
      skip(
        Number((await t.db.serverParameters()).server_version_num) < 170_000,
        'needs PostgreSQL 17',
      )
      const prune = merge.whenNotMatchedBySource(({ u }) => u.isActive).delete()
      expect(await t.db.all(prune.returning(({ u }) => u.id).map(id => -id))).toEqual([-4])
    })
  })
})
