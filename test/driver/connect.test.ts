import postgres from 'postgres'
import postgres3 from 'postgres3'
import { BuildError, ConnectionError, pg, sql } from 'tusq'
import { connect as connectPglite } from 'tusq/pglite'
import { connect } from 'tusq/postgres'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { runNode } from '../support/compile.js'
import { onBothDrivers, useDatabase } from '../support/databases.js'
import { gate, range, sleep, untyped } from '../support/helpers.js'
import { add, entryIds, ledgerSql } from '../support/ledger.js'

const whereAmI = sql`select current_database()`.rows({ name: pg.text })

describe('to a server', () => {
  const t = useDatabase('postgres', ledgerSql)
  afterEach(() => void vi.unstubAllEnvs())

  function settings() {
    const { hostname, port, username, password, pathname } = new URL(t.url)
    const database = pathname.slice(1)
    return { host: hostname, port: Number(port || 5432), user: username, password, database }
  }

  test('by options', async () => {
    await using db = connect({ ...settings(), ssl: false, max: 2 })
    expect(await db.one(whereAmI)).toEqual({ name: settings().database })
  })

  test('by the PG* variables', async () => {
    for (const [key, value] of Object.entries(settings())) {
      vi.stubEnv(`PG${key.toUpperCase()}`, `${value}`)
    }
    await using db = connect()
    expect(await db.one(whereAmI)).toEqual({ name: settings().database })
  })

  test('on an instance, whose own conversions play no part, and which stays open', async () => {
    const wrong = { to: 3802, from: [3802, 16], serialize: () => '"wrong"', parse: () => 'wrong' }
    const instance = postgres(t.url, { types: { wrong }, transform: postgres.camel, infer: true })
    const type = pg.jsonb<{ a_b: number }>()
    const values = () => [sql.value({ a_b: 1 }, type), sql.value(true, pg.bool)]
    const db = connect(instance)
    expect(await db.one(sql.select().cols(values))).toEqual([{ a_b: 1 }, true])
    const flag = sql`select true as flag`.rows({ flag: pg.bool })
    const theirs = () => instance.unsafe(flag.render().sql, [], { prepare: true, simple: false })
    for (const _ of range(2)) {
      expect([await db.one(flag), ...(await theirs())]).toEqual([{ flag: true }, { flag: 'wrong' }])
    }
    await db.close()
    expect(await instance`select 1`).toHaveLength(1)
    await instance.end()
  })

  test('a parameter of the type unknown is inferred by the server, and sent as it is', async () => {
    const instance = postgres(t.url)
    const text = '{"a": 1}'
    const rows = await instance.unsafe(`select $1::jsonb ->> 'a' as a`, [instance.typed(text, 705)])
    expect([...rows]).toEqual([{ a: '1' }])
    await instance.end()
  })

  test('statements are prepared, unless that is turned off', async () => {
    const prepared = sql`select from pg_prepared_statements where statement like 'SELECT "entry"%'`
    for (const [connecting, running, count] of [
      [undefined, undefined, 1],
      [false, undefined, 0],
      [undefined, false, 0],
    ] as const) {
      await using db = connect(t.url, { max: 1, prepare: connecting })
      for (const _ of range(3)) await db.all(entryIds, { prepare: running })
      expect(await db.exec(prepared)).toBe(count)
    }
  })

  test('a refused login is a ConnectionError with its code', async () => {
    await using db = connect({ ...settings(), database: 'no such database' })
    await expect(db.exec(sql`select 1`)).rejects.toMatchObject({
      name: 'ConnectionError',
      code: '3D000',
    })
    await expect(db.transaction(() => 1)).rejects.toThrow(ConnectionError)
  })

  test('works where there is no async context', async () => {
    const script = 'test/driver/programs/no-async-context.ts'
    const { stdout, stderr } = await runNode(['--import=tsx', script, t.url])
    expect(stderr).toBe('')
    expect(JSON.parse(stdout)).toEqual({ count: 1, tx: 'active', db: 'idle' })
  })
})

onBothDrivers(ledgerSql, t => {
  test('close waits for work in flight, and refuses new work', async () => {
    const db = t.open()
    const closing = gate()
    const work = Promise.all([
      db.exec(add(1)),
      db.transaction(async () => {
        await closing.opened
        await sleep(20)
        await db.exec(add(2))
      }),
    ])
    const closed = db.close()
    closing.open()
    await expect(db.exec(add(3))).rejects.toThrow(ConnectionError)
    await Promise.all([closed, db.close()])
    expect(await t.db.all(entryIds)).toEqual([1, 2])
    await work
  })
})

test('an instance of postgres 3 is refused with the version that is needed', () => {
  const old = untyped(postgres3())
  expect(() => connect(old)).toThrow(/postgres 4\.3 or later/)
  expect(() => connect({ replicas: [old] })).toThrow(/postgres 4\.3 or later/)
})

test.each([{ max: Number.NaN }, { max: 0 }, { min: Number.NaN }])(
  'a pool that could open no connection is refused: %o',
  options => {
    expect(() => connect(options)).toThrow(/must be a number of at least/)
    expect(() => connect({ replicas: [options] })).toThrow(BuildError)
  },
)

test('connect refuses what it cannot use', () => {
  expect(() => connect(untyped({ poolSize: 5 }))).toThrow(/poolSize/)
  expect(() => connect(untyped(5))).toThrow(BuildError)
  expect(() => connect({ replicas: [untyped({ hots: 'a' })] })).toThrow(/replica.*hots/)
  expect(() => connect(untyped(new URL('postgres://localhost')))).toThrow(/href/)
  expect(() => connect('localhost')).toThrow(/postgres:\/\//)
  expect(() => connectPglite('postgres://localhost')).toThrow(/tusq\/postgres/)
  expect(() => connectPglite(untyped(Promise.resolve()))).toThrow(/await/)
})
