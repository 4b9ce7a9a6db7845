import { BuildError, fn, pg, sql, TransactionError } from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers, onServers } from '../support/databases.js'
import { collect, errorOf, range } from '../support/helpers.js'
import { add, Entry, entryIds, expectPoolWhole, ledgerSql } from '../support/ledger.js'

const numbers = (count: number) => sql.select(fn.generateSeries(0, count - 1))
const cursors = sql`select name from pg_cursors where name like 'tusq%'`.rows({ name: pg.text })

onBothDrivers(ledgerSql, t => {
  test.each([0, 1, 10, 11, 2500])('gives all of %i rows', async count => {
    expect(await collect(t.db.stream(numbers(count), { batchSize: 10 }))).toEqual(range(count))
  })

  test('runs cached statements and map', async () => {
    const upTo = sql.cache({ n: pg.int4 }, p => sql.select(fn.generateSeries(1, p.n)).map(String))
    expect(await collect(t.db.stream(upTo({ n: 2 })))).toEqual(['1', '2'])
  })

  test('fetches only as fast as the rows are used', async () => {
    await t.db.exec(sql`create sequence made`)
    const endless = sql`select nextval('made') from generate_series(1, 100000)`.rows({ n: pg.int8 })
    await t.db.transaction(async tx => {
      for await (const { n } of tx.stream(endless, { batchSize: 10 })) if (n === 15n) break
      expect(await tx.one(sql`select currval('made')`.rows({ n: pg.int8 }))).toEqual({ n: 20n })
      expect(await tx.all(cursors)).toEqual([])
    })
  })

  test('other statements, streams and transactions run while it is open', async () => {
    for await (const n of t.db.stream(numbers(3), { batchSize: 1 })) {
      await t.db.exec(add(n))
      await t.db.transaction(tx => tx.exec(add(n + 10)))
      await errorOf(() => t.db.transaction(tx => tx.exec(add(n))))
      expect(await collect(t.db.stream(numbers(2)))).toEqual([0, 1])
    }
    expect(await t.db.all(entryIds)).toEqual([0, 1, 2, 10, 11, 12])
    expect(await t.db.all(cursors)).toEqual([])
  })

  test('in a transaction it sees its writes, can feed them, and ends with it', async () => {
    const unfinished = await t.db.transaction(async tx => {
      await tx.exec(sql`truncate entry`)
      await tx.exec(add(1))
      const doubled = t.db.stream(entryIds.map(id => ({ id: id * 2 })))
      await t.db.copyIn(Entry, doubled)
      const stream = tx.stream(entryIds, { batchSize: 1 })
      expect((await stream.next()).value).toBe(1)
      return stream
    })
    await expect(unfinished.next()).rejects.toThrow(TransactionError)
    expect(await t.db.all(entryIds)).toEqual([1, 2])
  })

  test('an error on the way reaches the loop', async () => {
    const failing = numbers(50).cols(n => sql.value(1, pg.int4).dividedBy(n.minus(30)))
    const reading = collect(t.db.stream(failing, { batchSize: 10 }))
    await expect(reading).rejects.toMatchObject({ kind: 'division_by_zero' })
  })

  test('refuses a write, and a batch size that makes no sense', async () => {
    await expect(collect(t.db.stream(add(99).returning()))).rejects.toThrow(BuildError)
    await expect(collect(t.db.stream(entryIds, { batchSize: 0 }))).rejects.toThrow(/batchSize/)
  })
})

onServers(ledgerSql, t => {
  test('a break, a throw and an abort each free the connection', async () => {
    await using db = t.open({}, 2)
    for (const _ of range(3)) {
      for await (const _ of db.stream(numbers(100), { batchSize: 5 })) break
      await errorOf(async () => {
        for await (const _ of db.stream(numbers(100), { batchSize: 5 })) throw new Error('boom')
      })
      const controller = new AbortController()
      const stream = db.stream(numbers(100), { batchSize: 1, signal: controller.signal })
      await stream.next()
      controller.abort()
      await expectPoolWhole(db, 2)
      await expect(stream.next()).rejects.toMatchObject({ kind: 'query_canceled' })
    }
  })

  test('with a pool of one, other statements still run', async () => {
    await using db = t.open({}, 1)
    for await (const n of db.stream(numbers(3), { batchSize: 1 })) await db.exec(add(n))
    expect(await db.all(entryIds)).toEqual([0, 1, 2])
  })

  test('close ends a stream that was abandoned', async () => {
    const db = t.open()
    const stream = db.stream(numbers(100), { batchSize: 1 })
    await stream.next()
    await db.close()
    await expect(stream.next()).rejects.toThrow(/closed/)
  })
})
