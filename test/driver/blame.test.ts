// Which failure an error tells of, and what it shows of it.
import { pg, type Runner, sql } from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { errorOf, range } from '../support/helpers.js'
import { Entry, ledgerSql } from '../support/ledger.js'

const insert = sql.cache({ id: pg.int4 }, p => sql.insert(Entry).values(p))

onBothDrivers(ledgerSql, t => {
  test("a load reports its chunk's failure, not what that made of its source", async () => {
    async function* source() {
      yield* range(500).map(() => ({ id: 1 }))
      throw new Error('boom')
    }
    await expect(t.db.execMany(insert, source())).rejects.toMatchObject({
      kind: 'unique_violation',
    })
  })

  test('an error that passes through a transaction keeps the stack of its own call', async () => {
    async function culprit(tx: Runner) {
      await tx.batch([sql`oops`])
    }
    expect((await errorOf(() => t.db.transaction(culprit))).stack).toContain('culprit')
  })

  test('a value is hidden inside a longer word', async () => {
    const error = await errorOf(() => t.db.exec(sql`select ('a' || ${'secret'} || 'z')::regclass`))
    expect(error.message).toMatch(/^relation "a\[hidden\]z" does not exist/)
  })

  test("a constraint's name stays readable although a value is a part of it", async () => {
    const twice = sql.insert(Entry).values(range(2).map(() => ({ id: 1, note: 'entry' })))
    await expect(t.db.exec(twice)).rejects.toThrow('"entry_pkey"')
  })

  test('a value that the server cuts to the length of a name is hidden too', async () => {
    const error = await errorOf(() => t.db.exec(sql`select ${'secret'.repeat(20)}::regclass`))
    expect(error.message).toMatch(/^relation "\[hidden\]" does not exist/)
  })

  test('a value of punctuation alone leaves the message readable', async () => {
    const error = await errorOf(() => t.db.exec(sql`select ${'+'}::text + 1`))
    expect(error.message).toMatch(/^operator does not exist: text \+ integer/)
  })
})
