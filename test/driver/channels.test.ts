import { DecodeError, EncodeError, pg, sql } from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers, onServers } from '../support/databases.js'
import { errorOf, untyped } from '../support/helpers.js'

const jobs = sql.channel('Jo"b\'s', pg.jsonb<{ id: number }>())

onBothDrivers('', t => {
  test('carries typed payloads until it is closed', async () => {
    const [first, second]: [unknown[], unknown[]] = [[], []]
    const subscription = await t.db.listen(jobs, job => first.push(job))
    await using _ = await t.db.listen(jobs, job => second.push(job))
    await t.db.notify(jobs, { id: 1 })
    await expect.poll(() => first).toEqual([{ id: 1 }])

    await subscription.close()
    await t.db.notify(jobs, { id: 2 })
    await expect.poll(() => second).toEqual([{ id: 1 }, { id: 2 }])
    expect(first).toEqual([{ id: 1 }])
  })

  test('a transaction sends only if it commits, and the listener is not in it', async () => {
    const heard: unknown[] = []
    await using _ = await t.db.listen(jobs, async job => {
      heard.push([job.id, t.db.transactionStatus, await t.db.exec(sql`select 1`)])
    })
    await errorOf(() =>
      t.db.transaction(tx =>
        tx.notify(jobs, { id: 1 }).then(() => Promise.reject(new Error('boom'))),
      ),
    )
    await t.db.transaction(tx => tx.notify(jobs, { id: 2 }))
    await expect.poll(() => heard).toEqual([[2, 'idle', 1]])
  })

  test('a listener that throws, or a bad payload, silences no other', async () => {
    const [heard, errors]: [unknown[], unknown[]] = [[], []]
    const boom = new Error('boom')
    const onError = (error: unknown) => errors.push(error)
    const throwing = () => {
      throw boom
    }
    await using _a = await t.db.listen(jobs, throwing, { onError })
    await using _b = await t.db.listen(jobs, () => Promise.reject(boom), { onError })
    await using _c = await t.db.listen(jobs, job => heard.push(job), { onError })
    await t.db.notify(sql.channel(jobs.name, pg.text), 'not JSON')
    await t.db.notify(jobs, { id: 1 })

    await expect.poll(() => errors).toHaveLength(5)
    expect(heard).toEqual([{ id: 1 }])
    expect(errors.filter(error => error instanceof DecodeError)).toHaveLength(3)
  })

  test('refuses a payload that is too large or of the wrong type', async () => {
    const words = sql.channel('words', pg.text)
    await t.db.notify(words, 'x'.repeat(7999))
    await expect(t.db.notify(words, 'é'.repeat(4000))).rejects.toThrow(/7999 bytes/)
    await expect(t.db.notify(words, untyped({}))).rejects.toThrow(EncodeError)
  })
})

onServers('', t => {
  test('a listener survives a lost connection, and is told of the gap', async () => {
    const heard: unknown[] = []
    await using _ = await t.db.listen(jobs, job => heard.push(job), {
      onGap: () => heard.push('gap'),
    })
    const kill = sql`
      select pg_terminate_backend(pid) from pg_stat_activity
      where datname = current_database() and query ilike 'listen%'`
    expect(await t.db.exec(kill)).toBe(1)
    await expect.poll(() => heard, { timeout: 10_000 }).toEqual(['gap'])
    await t.db.notify(jobs, { id: 1 })
    await expect.poll(() => heard).toEqual(['gap', { id: 1 }])
  })
})
