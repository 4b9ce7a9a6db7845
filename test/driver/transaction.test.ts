import { pg, QueryError, sql, type Transaction, TransactionError } from 'tusq'
import { beforeEach, expect, test } from 'vitest'
import { onBothDrivers, onServers } from '../support/databases.js'
import { errorOf, gate, range, sleep, untyped } from '../support/helpers.js'
import { add, Entry, entryIds, expectPoolWhole, ledgerSql } from '../support/ledger.js'

const boom = new Error('boom')

async function setting(tx: Transaction, name: string) {
  return (await tx.one(sql`select current_setting(${name}, true)`.rows({ v: pg.text.nullable() })))
    .v
}

const raise = (code: string) =>
  sql.unsafe(`do $$ begin raise exception using errcode = '${code}'; end $$`)

onBothDrivers(ledgerSql, t => {
  beforeEach(() => t.db.exec(sql`truncate entry`).then(() => {}))

  test('commits and gives the result, or rolls back and rethrows', async () => {
    expect(await t.db.transaction(tx => tx.exec(add(1)))).toBe(1)
    const failing = t.db.transaction(async tx => {
      await tx.exec(add(2))
      throw boom
    })
    await expect(failing).rejects.toBe(boom)
    expect(await t.db.all(entryIds)).toEqual([1])
  })

  test('success means committed', async () => {
    const error = await errorOf(() =>
      t.db.transaction(async tx => {
        await tx.exec(add(1))
        await tx.exec(add(1)).catch(() => {})
        expect(tx.transactionStatus).toBe('failed')
      }),
    )
    expect(error).toBeInstanceOf(TransactionError)
    expect(error.message).toContain('nested')
    expect(error.cause).toMatchObject({ kind: 'unique_violation' })
    expect(await t.db.all(entryIds)).toEqual([])
  })

  test('a nested transaction is the way to recover', async () => {
    await t.db.transaction(async tx => {
      await tx.exec(add(1))
      await expect(tx.transaction(inner => inner.exec(add(1)))).rejects.toThrow(QueryError)
      const swallowing = tx.transaction(inner => inner.exec(add(1)).catch(() => 0))
      await expect(swallowing).rejects.toThrow(TransactionError)
      await tx.transaction(inner => inner.transaction(deep => deep.exec(add(2))))
    })
    expect(await t.db.all(entryIds)).toEqual([1, 2])
  })

  test('a failure at COMMIT rejects', async () => {
    await t.db.exec(sql`create table late (n int unique deferrable initially deferred)`)
    const failing = t.db.transaction(tx => tx.exec(sql`insert into late values (1), (1)`))
    await expect(failing).rejects.toMatchObject({ kind: 'unique_violation', sql: 'COMMIT' })
  })

  test('a handle is dead after its transaction', async () => {
    const kept = await t.db.transaction(async tx => {
      const inner = await tx.transaction(inner => inner)
      await expect(inner.exec(add(1))).rejects.toThrow(TransactionError)
      return tx
    })
    await expect(kept.exec(add(2))).rejects.toThrow(TransactionError)
    await expect(kept.transaction(() => 1)).rejects.toThrow(TransactionError)
    expect(await t.db.all(entryIds)).toEqual([])
  })

  test('a statement on db joins the transaction', async () => {
    expect(t.db.transactionStatus).toBe('idle')
    const failing = t.db.transaction(async () => {
      await sleep(1)
      await t.db.exec(add(1))
      await t.db.transaction(() => t.db.exec(add(2)))
      await t.db.copyIn(Entry, [{ id: 3 }])
      expect(t.db.transactionStatus).toBe('active')
      expect(await t.db.all(entryIds)).toEqual([1, 2, 3])
      throw boom
    })
    await expect(failing).rejects.toBe(boom)
    expect(await t.db.all(entryIds)).toEqual([])
  })

  test('work that outlives a rollback is refused, and after a commit goes on', async () => {
    for (const fails of [true, false]) {
      const ended = gate()
      let late: Promise<unknown> = Promise.resolve()
      await t.db
        .transaction(() => {
          late = ended.opened.then(() => t.db.exec(add(1)))
          if (fails) throw boom
        })
        .catch(() => {})
      ended.open()
      if (fails) await expect(late).rejects.toThrow(TransactionError)
      else expect(await late).toBe(1)
    }
  })

  test('a statement that was not awaited is still part of the transaction', async () => {
    await t.db.transaction(tx => void tx.transaction(inner => inner.exec(add(1))))
    const failing = t.db.transaction(tx => {
      void tx.exec(add(2))
      tx.exec(add(1)).catch(() => {})
    })
    await expect(failing).rejects.toThrow(TransactionError)
    expect(await t.db.all(entryIds)).toEqual([1])
  })

  test('savepoints side by side do not undo each other', async () => {
    await t.db.transaction(async tx => {
      const results = await Promise.allSettled([
        tx.transaction(async inner => {
          await inner.exec(add(1))
          await sleep(20)
          throw boom
        }),
        tx.transaction(inner => inner.exec(add(2))),
        tx.exec(add(3)),
      ])
      expect(results.map(result => result.status)).toEqual(['rejected', 'fulfilled', 'fulfilled'])
    })
    expect(await t.db.all(entryIds)).toEqual([2, 3])
  })

  test('concurrent transactions and statements keep apart', async () => {
    const work = range(30).map(id => {
      if (id % 3 === 0) return t.db.exec(add(id))
      return t.db.transaction(async () => {
        await t.db.exec(add(id))
        await sleep(1)
        if (id % 3 === 1) throw boom
      })
    })
    await Promise.allSettled(work)
    expect(await t.db.all(entryIds)).toEqual(range(30).filter(id => id % 3 !== 1))
  })

  test('takes its mode from the options', async () => {
    const options = { isolation: 'serializable', readOnly: true, deferrable: true } as const
    const names = ['transaction_isolation', 'transaction_read_only', 'transaction_deferrable']
    const read = (tx: Transaction) => Promise.all(names.map(name => setting(tx, name)))
    expect(await t.db.transaction(read, options)).toEqual(['serializable', 'on', 'on'])
    expect(await t.db.transaction(read)).toEqual(['read committed', 'off', 'off'])

    await t.db.transaction(async tx => {
      await expect(tx.transaction(read, options)).rejects.toThrow(TransactionError)
      const write = tx.transaction(inner => inner.exec(add(1)), { readOnly: true })
      await expect(write).rejects.toMatchObject({ kind: 'read_only_sql_transaction' })
      await tx.transaction(read, { readOnly: true })
      await tx.exec(add(1))
    })
    const bad = untyped({ isolation: 'serializable; drop table entry' })
    await expect(t.db.transaction(read, bad)).rejects.toThrow(/isolation must be one of/)
  })

  test('role and settings serve row-level security, and end with the transaction', async () => {
    const role = `it's "${crypto.randomUUID()}"`
    await t.db.exec(sql`
      create role ${sql.id(role)};
      grant usage on schema public to ${sql.id(role)};
      grant select on entry to ${sql.id(role)};
      insert into entry values (1, 'a'), (2, 'b''s');
      alter table entry enable row level security;
      create policy own on entry using (note = current_setting('app.tenant'))`)
    const tenant = (name: string) => ({ role, settings: { 'app.tenant': name } })

    await t.db.transaction(async tx => {
      expect(await tx.all(entryIds)).toEqual([1])
      expect(await tx.transaction(inner => inner.all(entryIds), tenant("b's"))).toEqual([2])
      expect(await tx.all(entryIds)).toEqual([1])
    }, tenant('a'))
    await t.db.transaction(async tx => {
      await tx.transaction(() => {}, tenant('a'))
      expect(await tx.all(entryIds)).toEqual([1, 2])
    })
    expect(await setting(t.db, 'app.tenant')).toBeFalsy()
    await t.db.exec(sql`drop owned by ${sql.id(role)}; drop role ${sql.id(role)}`)
  })

  test.each([
    { code: '40001', retries: 2, attempts: 3 },
    { code: '40P01', retries: 1, attempts: 2 },
    { code: '40001', retries: undefined, attempts: 1 },
    { code: '23505', retries: 5, attempts: 1 },
  ])('$code with $retries retries runs $attempts times', async ({ code, retries, attempts }) => {
    let count = 0
    const failing = t.db.transaction(tx => tx.batch([add(++count), raise(code)]), { retries })
    await expect(failing).rejects.toMatchObject({ code })
    expect(count).toBe(attempts)
    expect(await t.db.all(entryIds)).toEqual([])
  })

  test.runIf(t.driver === 'pglite')('stepping outside is an error, not a deadlock', async () => {
    const stepping = t.db.transaction(() => t.db.outside(() => t.db.exec(add(1))))
    await expect(stepping).rejects.toThrow(/only one connection/)
  })
})

onServers(ledgerSql, t => {
  beforeEach(() => t.db.exec(sql`truncate entry`).then(() => {}))

  test('outside commits on its own', async () => {
    const failing = t.db.transaction(async () => {
      await t.db.exec(add(1))
      await t.db.outside(() => t.db.exec(add(2)))
      throw boom
    })
    await expect(failing).rejects.toBe(boom)
    expect(await t.db.all(entryIds)).toEqual([2])
  })

  test("another database's statements do not join", async () => {
    await using other = t.open()
    await errorOf(() => t.db.transaction(() => other.exec(add(1)).then(() => Promise.reject(boom))))
    expect(await t.db.all(entryIds)).toEqual([1])
  })

  test('retries resolve real serialization failures', async () => {
    const addNext = () =>
      t.db.transaction(
        async tx => {
          const count = await tx.one(sql.count(Entry))
          await sleep(2)
          await tx.exec(add(count))
        },
        { isolation: 'serializable', retries: 50 },
      )
    await Promise.all(range(8).map(addNext))
    expect(await t.db.all(entryIds)).toEqual(range(8))
  })

  test('two-phase commit', async () => {
    const [kept, dropped] = [`it's ${crypto.randomUUID()}`, crypto.randomUUID()]
    await t.db.transaction(tx => tx.exec(add(1)), { prepareAs: kept })
    await t.db.transaction(tx => tx.exec(add(2)), { prepareAs: dropped })
    expect(await t.db.all(entryIds)).toEqual([])
    await t.db.commitPrepared(kept)
    await t.db.rollbackPrepared(dropped)
    expect(await t.db.all(entryIds)).toEqual([1])

    const swallowing = t.db.transaction(tx => tx.exec(add(1)).catch(() => 0), { prepareAs: kept })
    await expect(swallowing).rejects.toThrow(TransactionError)
    await expect(t.db.commitPrepared(kept)).rejects.toMatchObject({ kind: 'undefined_object' })
  })

  test('a start that fails leaves the pool whole', async () => {
    await using db = t.open({}, 2)
    for (const _ of range(5)) {
      await expect(db.transaction(() => 1, { role: 'nobody at all' })).rejects.toThrow(QueryError)
    }
    await expectPoolWhole(db, 2)
  })
})
