import { BuildError, pg, sql } from 'tusq'
import { describe, expect, test } from 'vitest'
import { onServers, useDatabase } from '../support/databases.js'
import { errorOf, gate, range } from '../support/helpers.js'
import {
  add,
  countBackends,
  Entry,
  entryIds,
  expectPoolWhole,
  ledgerSql,
} from '../support/ledger.js'

const forever = sql`select pg_sleep(${600})`
const cancelled = { kind: 'query_canceled' }

onServers(ledgerSql, t => {
  const sleepers = () => countBackends(t.db, `wait_event = 'PgSleep'`)

  test('a signal stops the statement on the server, and no other', async () => {
    await using db = t.open({}, 2)
    const controller = new AbortController()
    const running = errorOf(() => db.exec(forever, { signal: controller.signal }))
    await expect.poll(sleepers).toBe(1)
    const others = Promise.all(range(20).map(() => db.exec(sql`select pg_sleep(0.005)`)))
    controller.abort('enough')

    expect(await running).toMatchObject({ ...cancelled, cause: 'enough' })
    expect(await others).toHaveLength(20)
    expect(await sleepers()).toBe(0)
    await expectPoolWhole(db, 2)
  })

  test('a timeout does too, in every kind of call', async () => {
    await using db = t.open({}, 2)
    const options = { timeout: 100 }
    const sleep = sql.cache({}, () => forever)
    const calls = [
      () => db.exec(forever, options),
      () => db.batch([add(1), forever], options),
      () => db.transaction(tx => tx.exec(add(1)).then(() => tx.exec(forever, options))),
      () => db.execMany(sleep, [{}, {}, {}], options),
      () => db.stream(forever.rows({ v: pg.text }), options).next(),
      () =>
        db.transaction(async tx => {
          await tx.exec(add(1))
          await db.outside(() => db.copyIn(Entry, [{ id: 1 }], options))
        }),
    ]
    for (const call of calls) {
      expect(await errorOf(call), `${call}`).toMatchObject(cancelled)
      expect(await sleepers()).toBe(0)
    }
    expect(await db.all(entryIds, { timeout: 60_000 })).toEqual([])
    await expectPoolWhole(db, 2)
  })

  test('nothing is sent after an abort, also during the wait for a connection', async () => {
    await using db = t.open({}, 1)
    await expect(db.exec(add(1), { signal: AbortSignal.abort() })).rejects.toMatchObject(cancelled)
    const done = gate()
    const holder = db.transaction(() => done.opened)
    await expect(db.exec(add(2), { timeout: 30 })).rejects.toMatchObject(cancelled)
    done.open()
    await holder
    expect(await db.all(entryIds)).toEqual([])
  })
})

describe('on PGlite', () => {
  const t = useDatabase('pglite')

  test('a signal or a timeout is refused, not ignored', async () => {
    expect(t.db.canCancel).toBe(false)
    for (const options of [{ timeout: 5 }, { signal: new AbortController().signal }]) {
      const error = await errorOf(() => t.db.exec(sql`select 1`, options))
      expect(error).toBeInstanceOf(BuildError)
      expect(error.message).toContain('PGlite cannot cancel')
    }
  })
})
