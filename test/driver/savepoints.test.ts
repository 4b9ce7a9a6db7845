// Savepoints beside work that does not wait for them.
import { type Runner, sql, TransactionError } from 'tusq'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { runNode } from '../support/compile.js'
import { onBothDrivers, useDatabase } from '../support/databases.js'
import { errorOf, gate } from '../support/helpers.js'
import { add, entryIds, ledgerSql } from '../support/ledger.js'

const boom = new Error('boom')

afterEach(() => void vi.useRealTimers())

onBothDrivers(ledgerSql, t => {
  beforeEach(() => t.db.exec(sql`truncate entry`).then(() => {}))

  test('one that outlives the rollback around it does not resolve', async () => {
    const [begun, rolledBack] = [gate(), gate()]
    let nested: Promise<Error> | undefined
    const outer = t.db.transaction(async tx => {
      nested = errorOf(() => tx.transaction(() => Promise.all([begun.open(), rolledBack.opened])))
      await begun.opened
      setImmediate(rolledBack.open)
      throw boom
    })
    await expect(outer).rejects.toBe(boom)
    expect(await nested).toEqual(
      new TransactionError('The transaction around this one was rolled back.'),
    )
  })

  test('a statement whose signal is aborted already does not wait for one', async () => {
    await t.db.transaction(async tx => {
      const over = gate()
      const nested = tx.transaction(() => over.opened)
      const late = tx.exec(add(1), { signal: AbortSignal.abort() })
      await expect(late).rejects.toMatchObject({ kind: 'query_canceled' })
      over.open()
      await nested
    })
  })

  test('a write that joined the inner of two is missed when the outer is undone', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
    const begun = gate()
    const work = async (tx: Runner) => {
      const write = begun.opened.then(() => tx.exec(add(1)))
      await errorOf(() =>
        tx.transaction(async outer => {
          await outer.transaction(() => Promise.all([begun.open(), write]))
          throw boom
        }),
      )
    }
    const failure = errorOf(() => t.db.transaction(work))
    await begun.opened
    await vi.advanceTimersByTimeAsync(5000)
    expect((await failure).message).toMatch(/was undone/)
    expect(await t.db.all(entryIds)).toEqual([])
  })

  test('a statement that waits for a COMMIT which fails is refused', async () => {
    let late: Promise<Error> | undefined
    const committing = t.db.transaction(async tx => {
      await tx.exec(sql`
        create table twice (n int unique deferrable initially deferred);
        insert into twice values (1), (1)`)
      late = errorOf(() => new Promise(setImmediate).then(() => t.db.exec(add(1))))
    })
    await expect(committing).rejects.toMatchObject({ kind: 'unique_violation' })
    expect(await late).toBeInstanceOf(TransactionError)
    expect(await t.db.all(entryIds)).toEqual([])
  })

  test('a statement still joins one after another has given up waiting', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
    const [begun, stop] = [gate(), new AbortController()]
    const done = t.db.transaction(tx => {
      const givenUp = begun.opened.then(() =>
        errorOf(() => tx.exec(add(1), { signal: stop.signal })),
      )
      const joined = begun.opened.then(() => tx.exec(add(2)))
      return tx.transaction(() => Promise.all([begun.open(), givenUp, joined]))
    })
    await begun.opened
    await vi.advanceTimersByTimeAsync(0)
    stop.abort()
    await vi.advanceTimersByTimeAsync(5000)
    await done
    expect(await t.db.all(entryIds)).toEqual([2])
  })
})

describe('on a server', () => {
  const t = useDatabase('postgres')

  test('with no async context, the handle around an open one is refused', async () => {
    const script = 'test/driver/programs/savepoint-without-context.ts'
    const { stdout } = await runNode(['--import=tsx', script, t.url])
    expect(stdout).toMatch(/use the handle that its callback got/)
  })
})
