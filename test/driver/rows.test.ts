import { BuildError, DecodeError, fn, pg, RowCountError, sql, TransactionError } from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { errorOf, range, untyped } from '../support/helpers.js'
import { shopSql, User } from '../support/shop.js'

const names = sql
  .select(User)
  .cols(u => u.username)
  .orderBy(u => u.id)
const none = names.where(u => u.id.eq(0))
const ann = names.where(u => u.id.eq(1))

onBothDrivers(shopSql, t => {
  test('each method takes its own number of rows', async () => {
    expect(await t.db.all(none)).toEqual([])
    expect(await t.db.one(ann)).toBe('ann')
    expect(await t.db.maybeOne(ann)).toBe('ann')
    expect(await t.db.maybeOne(none)).toBeUndefined()
    expect(await t.db.first(names)).toBe('ann')
    expect(await t.db.first(none)).toBeUndefined()
    expect(await t.db.exec(names)).toBe(4)
  })

  test('a wrong number of rows is an error that gives the number', async () => {
    for (const [run, count] of [
      [() => t.db.one(none), 0],
      [() => t.db.one(names), 4],
      [() => t.db.maybeOne(names), 4],
    ] as const) {
      const error = await errorOf(run)
      expect(error).toBeInstanceOf(RowCountError)
      expect(error).toMatchObject({ count, sql: expect.stringContaining('user_profile') })
    }
  })

  test('rows are a plain array', async () => {
    expect(Object.getPrototypeOf(await t.db.all(names))).toBe(Array.prototype)
  })

  test('a bad row far into a result is still a DecodeError', async () => {
    const rows = sql`select nullif(n, 900) from generate_series(1, 1000) n`.rows({ n: pg.int4 })
    await expect(t.db.all(rows)).rejects.toThrow(DecodeError)
    expect(await t.db.all(sql.select(fn.generateSeries(0, 999)))).toEqual(range(1000))
  })

  test('a script may hold several statements', async () => {
    const script = sql`create table two (n int); insert into two values (1), (2); insert into two values (3)`
    expect(await t.db.exec(script)).toBe(3)
  })

  test('batch gives rows or a count for each statement, and is atomic', async () => {
    const older = sql.update(User).set(u => ({ age: u.age.plus(1) }))
    const [count, ages, total] = await t.db.batch([
      older.where(u => u.id.lt(3)),
      older.where(u => u.id.eq(1)).returning(u => u.age),
      sql.count(User),
    ])
    expect([count, ages, total]).toEqual([2, [32], [4]])
    expect(await t.db.batch([])).toEqual([])

    const failing = t.db.batch([sql.delete(User).allRows(), sql`select 1 / 0`, sql.count(User)])
    await expect(failing).rejects.toMatchObject({ kind: 'division_by_zero' })
    expect(await t.db.one(sql.count(User))).toBe(4)
  })

  test('misuse rejects, and says what to do', async () => {
    const cached = sql.cache({}, () => names)
    await expect(t.db.all(untyped('select 1'))).rejects.toThrow(/sql\.select/)
    await expect(t.db.all(untyped(cached))).rejects.toThrow(/Call a cached statement/)
    await expect(t.db.all(untyped(sql.delete(User).allRows()))).rejects.toThrow(/returning/)
    await expect(t.db.all(names, untyped({ timout: 5 }))).rejects.toThrow(/timout/)
    await expect(t.db.exec(sql`begin`)).rejects.toThrow(TransactionError)
    await expect(t.db.exec(sql`copy user_profile from stdin`)).rejects.toThrow(BuildError)
    expect(await t.db.one(sql.count(User))).toBe(4)
  })

  test('recovers by itself when a selected column changes its type', async () => {
    await t.db.exec(sql`create table changing (v varchar(5)); insert into changing values ('7')`)
    const read = sql`select v from changing where v = ${'7'}`.rows({ v: pg.text })
    const readEverywhere = () =>
      Promise.all(
        range(30).map(n => (n % 2 ? t.db.all(read) : t.db.batch([read]).then(([r]) => r))),
      )

    for (const type of ['text', 'int', 'varchar(9)']) {
      expect((await readEverywhere()).flat()).toEqual(range(30).map(() => ({ v: '7' })))
      await t.db.exec(sql.unsafe(`alter table changing alter v type ${type} using v::${type}`))
    }
    expect(await readEverywhere()).toHaveLength(30)
  })

  test('explain gives the plan, and analysing a write leaves nothing behind', async () => {
    expect(await t.db.explain(ann)).toMatch(/Scan.* on user_profile/)
    const plan = await t.db.explain(sql.delete(User).allRows(), { analyze: true, format: 'json' })
    expect(plan.Plan).toMatchObject({ 'Node Type': 'ModifyTable', 'Actual Loops': 1 })
    await t.db.transaction(async tx => {
      await tx.explain(sql.delete(User).allRows(), { analyze: true })
      expect(await tx.one(sql.count(User))).toBe(4)
    })
    expect(await t.db.one(sql.count(User))).toBe(4)
  })

  test('server parameters are those of the handle', async () => {
    expect((await t.db.serverParameters()).server_version).toMatch(/^\d+/)
    const settings = { TimeZone: 'Asia/Tokyo' }
    const inside = await t.db.transaction(tx => tx.serverParameters(), { settings })
    expect(inside.TimeZone).toBe('Asia/Tokyo')
  })
})
