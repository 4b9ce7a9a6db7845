import fc from 'fast-check'
import { CommitUnknownError, ConnectionError, column, fn, Model, pg, sql, TusqError } from 'tusq'
import { connect } from 'tusq/postgres'
import { createStatements } from 'tusq/schema'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { errorOf, range, sleep } from '../support/helpers.js'
import { add, backendPid, entryIds, expectPoolWhole, ledgerSql } from '../support/ledger.js'
import { type Message, NetworkProxy } from '../support/proxy.js'
import { Server } from '../support/server.js'

class Account extends Model('account') {
  id = column(pg.int4).primaryKey()
  balance = column(pg.int4)
}

class Transfer extends Model('transfer') {
  id = column(pg.int4).primaryKey()
  source = column(pg.int4)
  target = column(pg.int4)
  amount = column(pg.int4)
}

let server: Server
let standby: Server

/** A commit waits for the standby, so that one which was reported outlives a failover. */
const PRIMARY = { deadlock_timeout: '20ms', synchronous_standby_names: '*' }

beforeAll(async () => {
  server = await Server.create(PRIMARY)
  standby = await server.createReplica()
  await server.start()
  await standby.start({ deadlock_timeout: PRIMARY.deadlock_timeout })
  await using db = connect(server.url)
  await db.exec(sql.unsafe(ledgerSql))
})

afterAll(async () => {
  await standby?.remove()
  await server?.remove()
})

test('a backend killed in a transaction fails it, and nothing runs outside it', async () => {
  await using db = connect(server.url, { max: 2 })
  const error = await errorOf(() =>
    db.transaction(async tx => {
      await tx.exec(add(1))
      const { pid } = await tx.one(backendPid)
      await db.outside(() => db.exec(sql`select pg_terminate_backend(${pid}, 5000)`))
      for (const id of [2, 3]) await expect(db.exec(add(id))).rejects.toThrow(ConnectionError)
    }),
  )
  expect(error).toBeInstanceOf(ConnectionError)
  expect(await db.all(entryIds)).toEqual([])
  await expectPoolWhole(db, 2)
})

test('a COMMIT whose outcome is unknown has its own error, and is never retried', async () => {
  await using db = connect(server.url, { max: 2 })
  await db.exec(sql`
    create table fatal (n int);
    create function die() returns trigger language plpgsql as
      $$ begin perform pg_terminate_backend(pg_backend_pid()); return null; end $$;
    create constraint trigger die after insert on fatal deferrable initially deferred
      for each row execute function die()`)
  let attempts = 0
  const dying = db.transaction(tx => tx.exec(sql`insert into fatal values (${++attempts})`), {
    retries: 5,
  })
  await expect(dying).rejects.toThrow(CommitUnknownError)
  expect(attempts).toBe(1)
  await expectPoolWhole(db, 2)
})

test('10,000 transfers stay true through killed backends, cuts, a restart and a failover', async () => {
  const [ACCOUNTS, TRANSFERS, WORKERS, POOL] = [200, 10_000, 32, 8]
  const [RESTART_AT, FAILOVER_AT] = [2000, 4000]
  const account = fc.noBias(fc.nat(ACCOUNTS - 1))
  const plan = fc.record({
    source: account,
    target: account,
    amount: fc.integer({ min: 1, max: 50 }),
    dice: fc.noBias(fc.nat(99)),
  })
  const pending = fc.sample(plan, TRANSFERS).entries()

  await using proxy = await NetworkProxy.to(server.url)
  const [primaryPort, standbyPort] = [Number(new URL(proxy.url).port), standby.port]
  await using db = connect(server.url, {
    host: ['127.0.0.1', '127.0.0.1'],
    port: [primaryPort, standbyPort],
    target_session_attrs: 'primary',
    max: POOL,
    backoff: 0.05,
    connection: { application_name: 'bank' },
  })
  await using chaos = connect(server.url, { max: 1, backoff: 0.05 })
  await db.batch(createStatements([Account, Transfer]))
  await db.exec(sql.insert(Account).values(range(ACCOUNTS).map(id => ({ id, balance: 1000 }))))

  const credit = sql.cache({ id: pg.int4, amount: pg.int4 }, p =>
    sql
      .update(Account)
      .set(a => ({ balance: a.balance.plus(p.amount) }))
      .where(a => a.id.eq(p.id)),
  )
  const killOne = (n: number) => sql`
    select pg_terminate_backend(pid) from (
      select pid from pg_stat_activity where application_name = 'bank'
      order by pid offset ${n % POOL} limit 1
    ) victim`
  const outcomes = {
    committed: [] as number[],
    rolledBack: [] as number[],
    unknown: [] as number[],
  }
  const faults: Promise<unknown>[] = []
  const refusal = new Error('refused by the application')
  let lostConnections = 0

  const isCommitAnswer = ({ type, bytes }: Message) => type === 'C' && bytes.includes('COMMIT')
  let outage: Promise<unknown> = Promise.resolve()

  async function failOver() {
    await server.stop('SIGQUIT')
    await standby.promote()
  }

  function strike(id: number, dice: number) {
    if (id === RESTART_AT) outage = server.stop('SIGQUIT').then(() => server.start())
    else if (id === FAILOVER_AT) outage = outage.then(failOver)
    else if (dice === 0) faults.push(chaos.exec(killOne(id)).catch(() => {}))
    else if (dice === 2) void proxy.strike('cut', isCommitAnswer)
  }

  async function work() {
    for (const [id, { dice, ...transfer }] of pending) {
      strike(id, dice)
      try {
        await db.transaction(
          async tx => {
            await tx.exec(credit({ id: transfer.source, amount: -transfer.amount }))
            await db.exec(credit({ id: transfer.target, amount: transfer.amount }))
            await tx.exec(sql.insert(Transfer).values({ id, ...transfer }))
            if (dice === 1) throw refusal
          },
          { retries: 10 },
        )
        outcomes.committed.push(id)
      } catch (error) {
        if (error !== refusal && !(error instanceof TusqError)) throw error
        if (error instanceof ConnectionError)
          await Promise.all([outage, sleep(100, lostConnections++)])
        outcomes[error instanceof CommitUnknownError ? 'unknown' : 'rolledBack'].push(id)
      }
    }
  }
  await Promise.all(range(WORKERS).map(work))
  await Promise.all([outage, ...faults])

  const transfers = await db.all(sql.select(Transfer))
  const stored = new Set(transfers.map(transfer => transfer.id))
  expect(outcomes.committed.filter(id => !stored.has(id))).toEqual([])
  expect(outcomes.rolledBack.filter(id => stored.has(id))).toEqual([])
  expect(await db.one(sql.select(Account).cols(a => fn.sum(a.balance)))).toBe(ACCOUNTS * 1000)

  const balances = range(ACCOUNTS).map(id => {
    const net = transfers.map(t => (Number(t.target === id) - Number(t.source === id)) * t.amount)
    return { id, balance: net.reduce((sum, amount) => sum + amount, 1000) }
  })
  expect(await db.all(sql.select(Account).orderBy(a => a.id))).toEqual(balances)

  // The faults did strike, and the work did go on after the restart and after the failover.
  expect(outcomes.unknown.filter(id => stored.has(id)).length).toBeGreaterThan(5)
  expect(lostConnections).toBeGreaterThan(20)
  expect(outcomes.committed.some(id => id > RESTART_AT + WORKERS && id < FAILOVER_AT)).toBe(true)
  expect(outcomes.committed.filter(id => id > FAILOVER_AT).length).toBeGreaterThan(TRANSFERS / 4)
  await expectPoolWhole(db, POOL)
}, 180_000)
