// Each way to get a call wrong, and the words of its refusal.
import { type Database, fn, pg, sql, TusqError } from 'tusq'
import { connect as connectPglite } from 'tusq/pglite'
import { createTestDatabase, isolate } from 'tusq/testing'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { collect, errorOf, untyped } from '../support/helpers.js'
import { add, Entry, entryIds, ledgerSql } from '../support/ledger.js'

const channel = sql.channel('jobs', pg.text)
const insert = sql.cache({ id: pg.int4 }, p => sql.insert(Entry).values(p))
const numbers = sql.select(fn.generateSeries(1, 3))
const nothing = () => {}

const misuses: [RegExp, (db: Database) => unknown][] = [
  [/batch takes a list/, db => db.batch(untyped(add(1)))],
  [/execMany takes what sql.cache returns/, db => db.execMany(untyped(add(1)), [{}])],
  [/execMany takes an array/, db => db.execMany(insert, untyped({ id: 1 }))],
  [/commitEvery must be/, db => db.execMany(insert, [{ id: 1 }], { commitEvery: 0.5 })],
  [/copyIn takes an array/, db => db.copyIn(Entry, untyped({ id: 1 }))],
  [/this call.*"timeOut"/, db => db.exec(add(1), untyped({ timeOut: 5 }))],
  [/timeout must be/, db => db.exec(add(1), { timeout: -1 })],
  [/batchSize must be/, db => collect(db.stream(numbers, { batchSize: 0 }))],
  [/what sql.channel.* returns/, db => db.listen(untyped('jobs'), nothing)],
  [/listen takes a channel and a callback/, db => db.listen(channel, untyped({}))],
  [/listen.*"ongap"/, db => db.listen(channel, nothing, untyped({ ongap: nothing }))],
  [/transaction takes a callback first/, db => db.transaction(untyped({}), untyped(nothing))],
  [/transaction.*"retry"/, db => db.transaction(nothing, untyped({ retry: 1 }))],
  [/retries must be/, db => db.transaction(nothing, { retries: -1 })],
  [/signal takes an AbortSignal/, db => db.transaction(nothing, { signal: untyped({}) })],
  [/isolation must be/, db => db.transaction(nothing, { isolation: untyped('strict') })],
  [/prepareAs/, db => db.transaction(nothing, { prepareAs: untyped(5) })],
  [/COMMIT PREPARED cannot run in/, db => db.transaction(() => db.commitPrepared('a'))],
  [/close waits for this transaction/, db => db.transaction(() => db.close())],
  [/close.*"timeOut"/, db => db.close(untyped({ timeOut: 5 }))],
  [/timeout must be/, db => db.close({ timeout: -1 })],
  [/takes a directory or a PGlite instance/, () => connectPglite(untyped(5))],
  [/connect.*"max"/, () => connectPglite(untyped({ max: 5 }))],
  [/joinTransactions/, () => connectPglite({ joinTransactions: untyped('no') })],
  [/timeout must be/, () => connectPglite({ timeout: untyped('5s') })],
  [/models: \[/, () => createTestDatabase(untyped([Entry]))],
]

onBothDrivers(ledgerSql, t => {
  test('a second connection is refused at once where there is only one', async () => {
    await using _ = await isolate(t.db)
    const outside = () => t.db.outside(() => t.db.exec(add(1)))
    await expect(t.db.transaction(outside)).rejects.toThrow(/only one connection/)
  })

  test.each(misuses)('%s is refused, and the database goes on (%#)', async (message, misuse) => {
    const error = await errorOf(() => misuse(t.db))
    expect(error).toBeInstanceOf(TusqError)
    expect(error.message).toMatch(message)
    expect(await t.db.all(entryIds)).toEqual([])
  })
})
