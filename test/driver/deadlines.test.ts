import { getEventListeners } from 'node:events'
import { BuildError, ConnectionError, fn, pg, type Runner, sql, TransactionError } from 'tusq'
import { connect as connectPglite } from 'tusq/pglite'
import { isolate } from 'tusq/testing'
import { beforeEach, describe, expect, test } from 'vitest'
import { runNode } from '../support/compile.js'
import { onBothDrivers, onServers } from '../support/databases.js'
import { type ServerDriver, serverDrivers } from '../support/drivers.js'
import { collect, errorOf, gate, never, range, untyped } from '../support/helpers.js'
import {
  add,
  countBackends,
  Entry,
  entryIds,
  expectPoolWhole,
  ledgerSql,
} from '../support/ledger.js'
import { NetworkProxy } from '../support/proxy.js'

const forever = sql`select pg_sleep(${600})`
const cancelled = { kind: 'query_canceled' }
const insert = sql.cache({ id: pg.int4 }, p => sql.insert(Entry).values(p))

onBothDrivers(ledgerSql, t => {
  beforeEach(() => t.db.exec(sql`truncate entry`).then(() => {}))

  test('a signal ends a transaction whose callback never settles', async () => {
    const controller = new AbortController()
    let kept: Runner = t.db
    const hanging = t.db.transaction(
      async tx => {
        kept = tx
        await tx.exec(add(1))
        await tx.transaction(() => never(controller.abort('enough')))
      },
      { signal: controller.signal },
    )
    await expect(hanging).rejects.toMatchObject({ ...cancelled, cause: 'enough' })
    await expect(kept.exec(add(2))).rejects.toThrow(TransactionError)
    expect(await t.db.all(entryIds)).toEqual([])
  })

  test('a nested transaction can be stopped alone', async () => {
    await t.db.transaction(async tx => {
      const controller = new AbortController()
      const work = (inner: Runner) => inner.exec(add(1)).then(() => never(controller.abort()))
      await expect(tx.transaction(work, { signal: controller.signal })).rejects.toMatchObject(
        cancelled,
      )
      await tx.exec(add(2))
    })
    expect(await t.db.all(entryIds)).toEqual([2])
  })

  test('a callback that kept the process busy past the timeout does not commit', async () => {
    const busy = async (tx: Runner) => {
      await tx.exec(add(1))
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 120)
    }
    await expect(t.db.transaction(busy, { timeout: 100 })).rejects.toMatchObject(cancelled)
    expect(await t.db.all(entryIds)).toEqual([])
  })

  test('the timeout covers all retries, and the pauses between them', async () => {
    const conflict = sql`do $$ begin raise sqlstate '40001'; end $$`
    const retrying = t.db.transaction(tx => tx.exec(conflict), { retries: 1e6, timeout: 100 })
    await expect(retrying).rejects.toMatchObject(cancelled)
  })

  test('a statement that was never sent does not fail its transaction', async () => {
    const status = await t.db.transaction(async tx => {
      await errorOf(() => tx.exec(add(1), { signal: AbortSignal.abort() }))
      await tx.exec(add(2))
      return tx.transactionStatus
    })
    expect([status, await t.db.all(entryIds)]).toEqual(['active', [2]])
  })

  test('close with a timeout rolls back what is left, and what waits behind it', async () => {
    const db = t.open({}, 1)
    const started = gate()
    const hanging = errorOf(() =>
      db.transaction(tx => tx.exec(add(1)).then(() => never(started.open()))),
    )
    await started.opened
    const waiting = errorOf(() => db.exec(add(2)))
    await db.close({ timeout: 20 })
    expect(await hanging).toBeInstanceOf(ConnectionError)
    expect(await waiting).toBeInstanceOf(ConnectionError)
    expect(await t.db.all(entryIds)).toEqual([])
  })

  test('bad limits are refused', async () => {
    await expect(t.db.transaction(() => 1, { timeout: 0 })).rejects.toThrow(/timeout/)
    await expect(t.db.transaction(() => 1, untyped({ signal: {} }))).rejects.toThrow(/AbortSignal/)
    await expect(t.db.close({ timeout: Number.NaN })).rejects.toThrow(/timeout/)
    expect(() => t.open({ timeout: -1 })).toThrow(BuildError)
    expect(() => t.open(untyped({ joinTransactions: 'no' }))).toThrow(/joinTransactions/)
  })
})

test('PGlite refuses a default timeout, which it could not keep', () => {
  expect(() => connectPglite({ timeout: 5000 })).toThrow(/cannot cancel/)
})

onServers(ledgerSql, t => {
  beforeEach(() => t.db.exec(sql`truncate entry`).then(() => {}))
  const sleepers = () => countBackends(t.db, `wait_event = 'PgSleep'`)

  test('the default timeout holds for every call, unless the call has its own', async () => {
    await using db = t.open({ timeout: 100 })
    await expect(db.exec(forever)).rejects.toMatchObject(cancelled)
    await expect(db.transaction(() => never())).rejects.toMatchObject(cancelled)
    await expect(collect(db.stream(forever.rows({ v: pg.text })))).rejects.toMatchObject(cancelled)
    for (const timeout of [60_000, Number.POSITIVE_INFINITY]) {
      expect(await db.exec(sql`select pg_sleep(0.15)`, { timeout })).toBe(1)
    }
  })

  test("it does not end a test's own transaction", async () => {
    await using db = t.open({ timeout: 500 })
    await db.exec(add(1), { timeout: 60_000 })
    await using _ = await isolate(db)
    expect(await db.exec(sql`select pg_sleep(0.6)`, { timeout: 60_000 })).toBe(1)
  })

  test("a transaction's signal stops the statement that it is running", async () => {
    await using db = t.open({}, 1)
    const controller = new AbortController()
    const running = errorOf(() =>
      db.transaction(tx => tx.exec(forever), { signal: controller.signal }),
    )
    await expect.poll(sleepers).toBe(1)
    controller.abort()
    expect(await running).toMatchObject(cancelled)
    expect(await sleepers()).toBe(0)
    await expectPoolWhole(db, 1)
  })

  test('a COMMIT that takes too long is stopped, and stores nothing', async () => {
    await t.db.exec(sql`
      create table slow (n int);
      create function nap() returns trigger language plpgsql as
        $$ begin perform pg_sleep(600); return null; end $$;
      create constraint trigger nap after insert on slow deferrable initially deferred
        for each row execute function nap()`)
    const controller = new AbortController()
    const { signal } = controller
    const committing = errorOf(() =>
      t.db.batch([add(1), sql`insert into slow values (1)`], { signal }),
    )
    await expect.poll(sleepers).toBe(1)
    controller.abort()
    expect(await committing).toMatchObject({ ...cancelled, sql: 'COMMIT' })
    expect(await t.db.all(entryIds)).toEqual([])
  })

  describe.each([
    {
      name: 'copyIn',
      load: (rows: never, signal: AbortSignal) => t.db.copyIn(Entry, rows, { signal }),
    },
    {
      name: 'execMany',
      load: (rows: never, signal: AbortSignal) => t.db.execMany(insert, rows, { signal }),
    },
    {
      name: 'execMany in groups',
      load: (rows: never, signal: AbortSignal) =>
        t.db.execMany(insert, rows, { signal, commitEvery: 5 }),
    },
  ])('$name', ({ load }) => {
    test('does not wait for a source that stalls', async () => {
      const controller = new AbortController()
      async function* stalling() {
        yield { id: 1 }
        await never(controller.abort())
      }
      await expect(load(untyped(stalling()), controller.signal)).rejects.toMatchObject(cancelled)
      expect(await countBackends(t.db, `state like 'idle in transaction%'`)).toBe(0)
      expect(await t.db.all(entryIds)).toEqual([])
    })
  })

  test('a cancel that overtakes its statement is sent again', async () => {
    await using proxy = await NetworkProxy.to(t.url)
    await using db = serverDrivers[t.driver as ServerDriver](proxy.url)
    const controller = new AbortController()
    const held = proxy.strike('stall', message => message.bytes.includes('pg_sleep'))
    const running = errorOf(() => db.exec(forever, { signal: controller.signal }))
    await held
    controller.abort()
    const cancels = () =>
      proxy.messages.filter(it => it.type === 'startup' && it.bytes.length === 16)
    await expect.poll(() => cancels().length, { interval: 5 }).toBeGreaterThan(1)
    proxy.heal()
    expect(await running).toMatchObject(cancelled)
    expect(await sleepers()).toBe(0)
  })

  test('many calls share one listener on a signal, and leave none', async () => {
    const { signal } = new AbortController()
    const running = Promise.all(
      range(30).map(id => t.db.batch([add(id), add(id + 100)], { signal })),
    )
    expect(getEventListeners(signal, 'abort')).toHaveLength(1)
    await running
    expect(getEventListeners(signal, 'abort')).toHaveLength(0)
  })

  test('onQuery hears of a call that gets no connection', async () => {
    const errors: unknown[] = []
    await using db = t.open({ onQuery: event => event.error && errors.push(event.error) }, 1)
    const done = gate()
    const holder = db.transaction(() => done.opened)
    const error = await errorOf(() => db.explain(entryIds, { analyze: true, timeout: 20 }))
    done.open()
    await holder
    expect(error.message).toContain('while it waited for a connection')
    expect(errors).toEqual([error])
  })

  test('close ends paused streams first, as other work waits for their connections', async () => {
    const db = t.open({ prepare: false }, 1)
    const stream = db.stream(sql.select(fn.generateSeries(1, 100)), { batchSize: 1 })
    await stream.next()
    const waiting = db.exec(add(1))
    await db.close()
    expect(await waiting).toBe(1)
    await expect(stream.next()).rejects.toThrow(/closed/)
  })

  test('after close, nothing keeps the process alive, even on a silent network', async () => {
    await using proxy = await NetworkProxy.to(t.url)
    proxy.strike('blackout', message => message.bytes.includes('silence'))
    const script = 'test/driver/programs/close-in-silence.ts'
    const { stdout, stderr } = await runNode(['--import=tsx', script, t.driver, proxy.url])
    expect(stderr).toBe('')
    expect(JSON.parse(stdout)).toEqual({
      outcomes: ['rejected', 'rejected', 'rejected'],
      alive: [],
    })
  })
})
