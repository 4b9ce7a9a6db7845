import { pg, sql, TransactionError } from 'tusq'
import { DriftError } from 'tusq/schema'
import { createTestDatabase, isolate } from 'tusq/testing'
import { beforeEach, describe, expect, test } from 'vitest'
import { scratchFolder } from '../support/compile.js'
import { emptyPglite, onBothDrivers } from '../support/databases.js'
import { collect, errorOf, range } from '../support/helpers.js'
import { add, Entry, entryIds, ledgerSql } from '../support/ledger.js'
import * as shop from '../support/shop.js'

onBothDrivers(ledgerSql, t => {
  describe('in beforeEach', () => {
    beforeEach(() => isolate(t.db))

    test.each([1, 2])('test %i starts clean', async () => {
      expect(await t.db.all(entryIds)).toEqual([])
      await t.db.exec(add(1))
    })
  })

  test('code under test joins it, and acts as it would on the pool', async () => {
    const insert = sql.cache({ id: pg.int4 }, p => sql.insert(Entry).values(p))
    const rollBack = await isolate(t.db)
    expect(t.db.transactionStatus).toBe('idle')

    await t.db.transaction(tx => tx.exec(add(0)), { isolation: 'serializable', retries: 2 })
    await errorOf(() => t.db.exec(add(0)))
    await errorOf(() => t.db.transaction(tx => tx.exec(add(99)).then(() => tx.exec(add(0)))))
    await Promise.allSettled([0, 1, 2].map(id => t.db.transaction(() => t.db.exec(add(id)))))
    await t.db.copyIn(Entry, [{ id: 3 }])
    await t.db.execMany(insert, [{ id: 4 }], { commitEvery: 1 })
    await new Promise(resolve => setTimeout(() => resolve(t.db.exec(add(5)))))
    expect(await collect(t.db.stream(entryIds, { batchSize: 2 }))).toEqual(range(6))

    await expect(isolate(t.db)).rejects.toThrow(TransactionError)
    await rollBack()
    expect(await t.db.all(entryIds)).toEqual([])
  })
})

describe('createTestDatabase', () => {
  test('from models', async () => {
    await using db = await createTestDatabase({ models: shop })
    const user = { username: 'a', email: 'b', age: 1 }
    expect(await db.one(sql.insert(shop.User).values(user).returning())).toMatchObject({
      role: 'member',
    })
  })

  test('from migrations, against which it checks the models', async () => {
    const migrations = scratchFolder({ 'V1__ledger.sql': ledgerSql })
    const pglite = await emptyPglite()
    await using db = await createTestDatabase({ migrations, models: [Entry], pglite })
    expect(await db.exec(add(1))).toBe(1)
    await expect(createTestDatabase({ migrations, models: shop, pglite })).rejects.toThrow(
      DriftError,
    )
  })
})
