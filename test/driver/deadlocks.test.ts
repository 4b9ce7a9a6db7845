import { PassThrough } from 'node:stream'
import { type Database, fn, pg, type Runner, sql, TransactionError } from 'tusq'
import { connect } from 'tusq/postgres'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { onBothDrivers, onServers } from '../support/databases.js'
import { collect, errorOf, gate, range, sleep } from '../support/helpers.js'
import { add, Entry, entryIds, expectPoolWhole, ledgerSql } from '../support/ledger.js'

const boom = new Error('boom')
const numbers = (count: number) => sql.select(fn.generateSeries(0, count - 1))
const cursors = sql`select name from pg_cursors where name like 'tusq%'`.rows({ name: pg.text })

/** Only the watch for stillness uses intervals, so only it is sped up. */
beforeEach(() => void vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] }))
afterEach(() => void vi.useRealTimers())

/** Lets the watch's time fly until the work has settled. */
async function inFastTime<T>(work: Promise<T>): Promise<T> {
  let isSettled = false
  const settled = work.finally(() => {
    isSettled = true
  })
  settled.catch(() => {})
  while (!isSettled) await sleep(1, vi.advanceTimersByTime(100))
  return await settled
}

/** Work of the transaction that goes on only once a nested one has begun, which then awaits it. */
function awaitedByNested(tx: Runner, work: () => Promise<unknown>, after = () => {}, options = {}) {
  const begun = gate()
  const earlier = begun.opened.then(work)
  return tx.transaction(() => Promise.all([begun.open(), earlier]).then(after), options)
}

onBothDrivers(ledgerSql, t => {
  beforeEach(() => t.db.exec(sql`truncate entry`).then(() => {}))

  test('statements that a savepoint waits for join it', async () => {
    const twice = () => t.db.exec(add(1)).then(() => t.db.exec(add(2)))
    await inFastTime(t.db.transaction(tx => awaitedByNested(tx, twice)))
    expect(await t.db.all(entryIds)).toEqual([1, 2])
  })

  test('if it then undoes a write of theirs, the transaction does not commit', async () => {
    const fail = () => Promise.reject(boom)
    const run = (work: () => Promise<unknown>) =>
      inFastTime(
        t.db.transaction(tx => awaitedByNested(tx, work, fail).catch(() => tx.exec(add(9)))),
      )
    await expect(run(() => t.db.exec(add(1)))).rejects.toThrow(/was undone/)
    expect(await t.db.all(entryIds)).toEqual([])
    await run(() => t.db.all(entryIds))
    expect(await t.db.all(entryIds)).toEqual([9])
  })

  test('they never join one with other settings, nor does another savepoint', async () => {
    const options = { settings: { 'app.tenant': 'other' } }
    const waits = [
      (tx: Runner) => awaitedByNested(tx, () => tx.exec(add(1)), undefined, options),
      (tx: Runner) => awaitedByNested(tx, () => tx.transaction(() => 1)),
    ]
    for (const wait of waits) {
      await expect(inFastTime(t.db.transaction(wait))).rejects.toThrow(
        /waits for a nested transaction/,
      )
    }
  })

  test('a savepoint that is only slow keeps its sibling waiting', async () => {
    await t.db.transaction(async tx => {
      const slow = tx.transaction(async inner => {
        await inner.exec(add(1))
        vi.advanceTimersByTime(9000)
        throw boom
      })
      await Promise.all([errorOf(() => slow), tx.transaction(inner => inner.exec(add(2)))])
    })
    expect(await t.db.all(entryIds)).toEqual([2])
  })

  test('a stream of the transaction can feed its copyIn through a pipe', async () => {
    const piping = t.db.transaction(async tx => {
      const pipe = new PassThrough({ objectMode: true })
      const loading = tx.copyIn(Entry, pipe)
      for await (const id of tx.stream(numbers(10), { batchSize: 3 })) pipe.write({ id })
      pipe.end()
      return await loading
    })
    expect(await inFastTime(piping)).toBe(10)
  })

  test('a transaction that awaits a statement from outside it, on the only connection', async () => {
    await using db = t.open({}, 1)
    const begun = gate()
    const outside = begun.opened.then(() => db.exec(add(1)))
    const waiting = db.transaction(() => Promise.all([begun.open(), outside]))
    await expect(inFastTime(waiting)).rejects.toThrow(/Every connection of the pool is held/)
    expect(await db.all(entryIds)).toEqual([])
  })

  test('a stream that locks its rows works on the only connection', async () => {
    await using db = t.open({}, 1)
    await db.exec(add(1))
    expect(await collect(db.stream(entryIds.forUpdate()))).toEqual([1])
  })
})

onServers(ledgerSql, t => {
  beforeEach(() => t.db.exec(sql`truncate entry`).then(() => {}))

  async function loop(db: Database, start: number) {
    for await (const n of db.stream(numbers(4), { batchSize: 1 })) {
      await db.transaction(tx => tx.exec(add(start + n)))
      await db.all(entryIds)
    }
  }

  test.each([1, 3])('streams that fill a pool of %i let their loops run statements', async max => {
    await using db = t.open({}, max)
    await inFastTime(Promise.all(range(5).map(index => loop(db, index * 4))))
    expect(await db.all(entryIds)).toEqual(range(20))
    await expectPoolWhole(db, max)
    expect(await db.all(cursors)).toEqual([])
  })

  test('behind a pooler they cannot, and say so', async () => {
    await using db = t.open({ prepare: false }, 1)
    await expect(inFastTime(loop(db, 0))).rejects.toThrow(/held by a paused stream/)
    await expectPoolWhole(db, 1)
  })

  test('on one connection, two streams take turns, and one can feed a copyIn', async () => {
    await using db = t.open({}, 1)
    const [left, right] = [
      db.stream(numbers(3), { batchSize: 1 }),
      db.stream(numbers(9), { batchSize: 1 }),
    ]
    const pairs = []
    for await (const n of left) pairs.push([n, (await right.next()).value])
    expect(pairs).toEqual(range(3).map(n => [n, n]))
    async function* rest() {
      for await (const id of right) yield { id }
    }
    expect(await db.copyIn(Entry, rest())).toBe(6)
    expect(await db.all(cursors)).toEqual([])
  })

  test.runIf(t.driver === 'postgres')(
    'a paused stream keeps its only connection from being retired',
    async () => {
      await using db = connect(t.url, { max: 1, idle_timeout: 0.02, max_lifetime: 0.05 })
      const seen = []
      for await (const n of db.stream(numbers(2), { batchSize: 1 })) seen.push(await sleep(80, n))
      expect(seen).toEqual([0, 1])
    },
  )

  test('of transactions that each need a second connection, few fail and none hangs', async () => {
    await using db = t.open({}, 3)
    await expectPoolWhole(db, 3)
    const work = range(9).map(id => db.transaction(() => db.outside(() => db.exec(add(id)))))
    const outcomes = await inFastTime(Promise.allSettled(work))
    const errors = outcomes.flatMap(outcome =>
      outcome.status === 'rejected' ? [outcome.reason] : [],
    )
    for (const error of errors) expect(error).toBeInstanceOf(TransactionError)
    expect(errors[0].message).toContain('second connection')
    expect((await db.all(entryIds)).length).toBe(9 - errors.length)
    expect(errors.length).toBeLessThan(9)
  })

  test('work outside that nobody awaits just waits for its turn', async () => {
    await using db = t.open({}, 2)
    const later: Promise<number>[] = []
    const start = (id: number) => void later.push(db.outside(() => db.exec(add(id))))
    await Promise.all(range(6).map(id => db.transaction(() => start(id))))
    expect(await Promise.all(later)).toHaveLength(6)
  })

  test('a call with a timeout waits for as long as that says', async () => {
    await using db = t.open({}, 1)
    const [begun, done] = [gate(), gate()]
    const holder = db.transaction(() => Promise.all([begun.open(), done.opened]))
    await begun.opened
    const waiting = db.exec(add(1), { timeout: 60_000 })
    await vi.advanceTimersByTimeAsync(30_000)
    done.open()
    await holder
    expect(await waiting).toBe(1)
  })

  test('a timeout names the savepoint that it waited for', async () => {
    const waiting = t.db.transaction(tx =>
      awaitedByNested(tx, () => tx.exec(add(1), { timeout: 20 })),
    )
    await expect(waiting).rejects.toThrow(/while it waited for a nested transaction/)
  })
})
