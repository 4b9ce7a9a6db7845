import { column, Model, pg, type Runner, sql, TransactionError } from 'tusq'
import { beforeEach, expect, test } from 'vitest'
import { onBothDrivers, onServers } from '../support/databases.js'
import { collect, errorOf, gate, range, untyped } from '../support/helpers.js'
import { add, entryIds, ledgerSql } from '../support/ledger.js'

class Job extends Model('job') {
  state = column(pg.enum('state', ['new', 'done']))
  owner = column(pg.text)
}

const schemaOf = (tenant: string) => `
  create schema ${tenant};
  create type ${tenant}.state as enum ('new', 'done');
  create table ${tenant}.job (state ${tenant}.state not null, owner text not null);
  insert into ${tenant}.job values ('new', '${tenant}');`

const setupSql = ledgerSql + schemaOf('north') + schemaOf('south')
const newJobs = sql.select(Job).where(j => j.state.eq('new'))
const turns = range(6).map(n => (n % 2 ? 'south' : 'north'))

onBothDrivers(setupSql, t => {
  beforeEach(() => t.db.exec(sql`truncate entry`).then(() => {}))

  test.each([{ role: 'pg_read_all_data' }, { settings: { 'app.tenant': '7' } }])(
    'work that outlives a transaction with %j is refused',
    async options => {
      const ended = gate()
      const late = () => [
        ended.opened.then(() => t.db.all(entryIds)),
        ended.opened.then(() => t.db.transaction(tx => tx.all(entryIds))),
        ended.opened.then(() => collect(t.db.stream(entryIds))),
      ]
      const outer = await t.db.transaction(late, options)
      const inner = await t.db.transaction(tx => tx.transaction(late, options))
      const deeper = await t.db.transaction(tx => tx.transaction(late), options)
      const { allowed } = await t.db.transaction(
        () => ({ allowed: t.db.outside(() => ended.opened.then(() => t.db.exec(add(1)))) }),
        options,
      )
      ended.open()
      const errors = await Promise.all([...outer, ...inner, ...deeper].map(it => errorOf(() => it)))
      for (const error of errors) expect(error.message).toContain('role and settings')
      expect(await allowed).toBe(1)
    },
  )

  test('settings that would be passed over are refused', async () => {
    const run = (settings: unknown) => t.db.transaction(() => 1, { settings: untyped(settings) })
    await expect(run(new Map([['app.tenant', '7']]))).rejects.toThrow(/plain object/)
    await expect(run({ ROLE: 'none' })).rejects.toThrow(/not a role/)
  })

  const asTenant = {
    'a setting': (db: Runner, search_path: string) =>
      db.transaction(tx => tx.all(newJobs), { settings: { search_path } }),
    "a savepoint's setting": (db: Runner, search_path: string) =>
      db.transaction(tx => tx.transaction(() => tx.all(newJobs), { settings: { search_path } })),
    'a raw SET LOCAL': (db: Runner, name: string) =>
      db.transaction(tx =>
        tx.exec(sql`set local search_path = ${sql.id(name)}`).then(() => tx.all(newJobs)),
      ),
    'a script': (db: Runner, name: string) =>
      db.transaction(tx =>
        tx
          .exec(sql`set local search_path = ${sql.id(name)}; do $$ begin end $$`)
          .then(() => tx.all(newJobs)),
      ),
    set_config: (db: Runner, name: string) =>
      db.transaction(tx =>
        tx
          .exec(sql`select set_config(${'search_path'}, ${name}, true)`)
          .then(() => tx.all(newJobs)),
      ),
  }

  test.each(Object.entries(asTenant))('a search path for each tenant, by %s', async (_, read) => {
    await using db = t.open({}, 1)
    for (const owner of turns) expect(await read(db, owner)).toEqual([{ state: 'new', owner }])
  })

  test('with joinTransactions off, tx still follows its savepoints', async () => {
    await using db = t.open({ joinTransactions: false })
    await db.transaction(async tx => {
      expect([db.transactionStatus, tx.transactionStatus]).toEqual(['idle', 'active'])
      await errorOf(() => tx.transaction(() => tx.exec(add(1)).then(() => tx.exec(add(1)))))
      await tx.exec(add(2))
    })
    expect(await db.all(entryIds)).toEqual([2])
  })

  test('and on one connection, a statement on db is an error, not a deadlock', async () => {
    await using db = t.open({ joinTransactions: false }, 1)
    await expect(db.transaction(() => db.exec(add(1)))).rejects.toThrow(TransactionError)
  })
})

onServers(setupSql, t => {
  test("a batcher stays out of its first caller's transaction", async () => {
    await using db = t.open({ joinTransactions: false })
    await errorOf(() =>
      db.transaction(() => db.exec(add(1)).then(() => Promise.reject(new Error()))),
    )
    expect(await db.all(entryIds)).toEqual([1])
  })

  test('the statements of each tenant are prepared', async () => {
    await using db = t.open({}, 1)
    for (const search_path of turns) {
      await db.transaction(tx => tx.all(newJobs), { settings: { search_path } })
    }
    const prepared = sql`select from pg_prepared_statements where statement like 'SELECT "job"%'`
    expect(await db.exec(prepared)).toBe(2)
  })

  test('floats keep their digits on a database that would round them', async () => {
    const { name } = await t.db.one(sql`select current_database()`.rows({ name: pg.text }))
    await t.db.exec(sql`alter database ${sql.id(name)} set extra_float_digits = 0`)
    await using db = t.open()
    expect(await db.one(sql.select().cols(() => sql.value(0.1 + 0.2, pg.float8)))).toBe(0.1 + 0.2)
  })
})
