import { type Database, fn, pg, QueryError, sql } from 'tusq'
import { connect } from 'tusq/postgres'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { collect, range, until } from '../support/helpers.js'
import { add, Entry, entryIds, expectPoolWhole, ledgerSql } from '../support/ledger.js'
import { Server } from '../support/server.js'

let primary: Server
let replica: Server
let db: Database

const inRecovery = sql.function('pg_is_in_recovery', [], pg.bool)
const onReplica = sql.select(Entry).cols(() => inRecovery())

beforeAll(async () => {
  primary = await Server.create()
  replica = await primary.createReplica()
  await primary.start()
  await replica.start()
  db = connect(primary.url, { max: 3, replicas: [replica.url] })
  await db.exec(sql.unsafe(ledgerSql))
  await db.exec(add(1))
  await until(() => db.one(entryIds))
})

afterAll(async () => {
  await db?.close()
  await replica?.remove()
  await primary?.remove()
})

test('plain reads go to the replica, whatever their text holds', async () => {
  const cached = sql.cache({ note: pg.text }, p => onReplica.where(e => e.note.ne(p.note)))
  const named = sql.with('delete from', onReplica)
  expect(await db.one(onReplica)).toBe(true)
  expect(await db.one(cached({ note: 'for update' }))).toBe(true)
  expect(await db.one(sql.select(named), { timeout: 5000 })).toBe(true)
  expect(await collect(db.stream(onReplica))).toEqual([true])
})

test('all else goes to the primary', async () => {
  const touch = sql.update(Entry).set({ note: 'x' }).allRows()
  const locking = sql.select(Entry).forShare()
  const answers = [
    await db.one(onReplica, { primary: true }),
    await db.one(onReplica.forUpdate()),
    await db.one(onReplica.where(e => e.id.in(locking.cols(other => other.id)))),
    await db.one(onReplica.with(sql.with('touched', touch))),
    await db.one(sql.select(sql.with('touched', touch.returning())).cols(() => inRecovery())),
    await db.one(onReplica.where(() => sql`true`.as(pg.bool))),
    await db.one(touch.returning(() => inRecovery())),
    await db.one(onReplica.where(() => fn.pgTryAdvisoryXactLock(1))),
    await db.one(
      sql
        .select()
        .cols(() => sql.function('pg_is_in_recovery', [], pg.bool, { hasEffect: true })()),
    ),
    (await db.one(sql`select pg_is_in_recovery()`.rows({ is: pg.bool }))).is,
    await db.transaction(() => db.one(onReplica), { readOnly: true }),
    ...(await db.batch([onReplica]))[0],
    ...(await collect(db.stream(onReplica, { primary: true }))),
  ]
  expect(answers).toEqual(range(13).map(() => false))
})

test("a statement's own error is no reason to try another server", async () => {
  const failing = onReplica.cols(e => fn.sqrt(e.id.negate()))
  await expect(db.all(failing)).rejects.toThrow(QueryError)
  expect(await db.one(onReplica)).toBe(true)
})

test('a BEGIN that fails leaves the pool whole', async () => {
  await using standby = connect(replica.url, { max: 2 })
  for (const _ of range(4)) {
    const writing = standby.transaction(() => 1, { readOnly: false })
    await expect(writing).rejects.toMatchObject({ sql: 'BEGIN READ WRITE' })
  }
  await expectPoolWhole(standby, 2)
})

test('a dead replica is passed over, and used again once it is back', async () => {
  await replica.stop('SIGQUIT')
  expect(await Promise.all(range(10).map(() => db.one(onReplica)))).not.toContain(true)
  expect(await collect(db.stream(onReplica))).toEqual([false])
  await replica.start()
  await expect.poll(() => db.one(onReplica), { timeout: 20_000, interval: 250 }).toBe(true)
})
