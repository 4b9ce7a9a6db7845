import { Kysely, sql as kysely, PostgresDialect } from 'kysely'
import pgDriver from 'pg'
import { BuildError, ConnectionError, encode, fn, pg, sql, TransactionError } from 'tusq'
import { migrate } from 'tusq/migrate'
import { connect } from 'tusq/pg'
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest'
import { useDatabase } from '../support/databases.js'
import { collect, errorOf, range, untyped } from '../support/helpers.js'
import { add, backendPid, Entry, entryIds, ledgerSql } from '../support/ledger.js'

const t = useDatabase('pg', ledgerSql)
beforeEach(() => t.db.exec(sql`truncate entry`).then(() => {}))

const boom = new Error('boom')
const insert = sql.cache({ id: pg.int4 }, p => sql.insert(Entry).values(p))
const prepared = sql`select from pg_prepared_statements where statement like 'SELECT "entry"%'`

function newPool(config: pgDriver.PoolConfig = {}) {
  const pool = new pgDriver.Pool({ connectionString: t.url, ...config })
  // Its connections may still be closing when the database is dropped.
  pool.on('error', () => {})
  onTestFinished(() => pool.end())
  return pool
}

async function newClient() {
  const client = new pgDriver.Client(t.url)
  onTestFinished(() => client.end())
  await client.connect()
  return client
}

describe('a pool of its own', () => {
  test('takes a URL as tusq/postgres does, and the options of node-postgres', async () => {
    const url = `${t.url}?schema=other&connection_limit=1&statement_timeout=7s`
    await using db = connect(url, { application_name: 'shop', idleTimeoutMillis: 1000 })
    expect(await db.serverParameters()).toMatchObject({
      search_path: '"other"',
      statement_timeout: '7s',
      application_name: 'shop',
    })
    const pids = await Promise.all(range(4).map(() => db.one(backendPid)))
    expect(new Set(pids.map(row => row.pid)).size).toBe(1)
  })

  test('prepares, unless that is turned off, and keeps a bounded number', async () => {
    for (const prepare of [true, false]) {
      await using db = connect({ connectionString: t.url, max: 1, prepare })
      for (const _ of range(3)) await db.all(entryIds)
      expect(await db.exec(prepared)).toBe(Number(prepare))
    }
    await using db = connect(t.url, { max: 1 })
    for (const n of range(40))
      await db.exec(sql`select ${n}::int /* ${sql.unsafe('x'.repeat(50_000 + n))} */`)
    expect(await db.exec(sql`select from pg_prepared_statements`)).toBeLessThan(25)
  })

  test('a read goes to a replica, and to the primary if that is down', async () => {
    const name = sql
      .select()
      .cols(() => sql.function('current_setting', [pg.text], pg.text)('application_name'))
    await using db = connect(t.url, {
      application_name: 'primary',
      replicas: [{ application_name: 'replica' }],
    })
    expect([await db.one(name), await db.one(name, { primary: true })]).toEqual([
      'replica',
      'primary',
    ])
    await using broken = connect(t.url, {
      application_name: 'primary',
      replicas: [{ database: 'none such' }],
    })
    expect(await broken.one(name)).toBe('primary')
  })

  test('a refused login is a ConnectionError, and what it cannot use a BuildError', async () => {
    await using db = connect(t.url, { database: 'none such' })
    await expect(db.exec(sql`select 1`)).rejects.toMatchObject({
      name: 'ConnectionError',
      code: '3D000',
    })
    expect(() => connect(t.url, untyped({ poolSize: 5 }))).toThrow(/poolSize/)
    expect(() => connect(t.url, { max: Number.NaN })).toThrow(/max/)
    expect(() => connect('postgres://a,b/shop')).toThrow(/among hosts/)
    expect(() => connect(untyped(Promise.resolve()))).toThrow(/await/)
    expect(() => connect(newPool(), untyped({ max: 2 }))).toThrow(BuildError)
  })
})

describe('a pool that is given', () => {
  test.each([{}, { pipeline: true }, { query_timeout: 60_000 }])(
    'with %j keeps its parsers, and stays open',
    async config => {
      const pool = newPool({ ...config, max: 1, types: { getTypeParser: () => () => 'theirs' } })
      const db = connect(pool)
      await db.copyIn(Entry, [{ id: 1 }])
      expect(await db.transaction(tx => tx.all(sql.select(Entry)))).toEqual([
        { id: 1, note: 'none' },
      ])
      await expect(db.exec(add(1))).rejects.toMatchObject({ kind: 'unique_violation' })
      await expect(db.exec(sql`select pg_sleep(600)`, { timeout: 50 })).rejects.toMatchObject({
        kind: 'query_canceled',
      })
      await db.close()
      expect((await pool.query('select id from entry')).rows).toEqual([{ id: 'theirs' }])
    },
  )

  test('a client that was left in a transaction is not used', async () => {
    const pool = newPool({ max: 1 })
    await pool.query('begin')
    await connect(pool).exec(add(1))
    expect(await t.db.all(entryIds)).toEqual([1])
  })

  test('a statement that outlasts its query_timeout is not taken for failed', async () => {
    const db = connect(newPool({ query_timeout: 50 }))
    await expect(db.exec(sql`select pg_sleep(5)`)).rejects.toThrow(ConnectionError)
  })

  test('its listeners have a connection beside it', async () => {
    await using db = connect(newPool({ max: 1 }))
    const [channel, heard] = [sql.channel('news', pg.text), [] as string[]]
    await db.listen(channel, text => heard.push(text))
    await db.notify(channel, 'hello')
    await expect.poll(() => heard).toEqual(['hello'])
  })
})

describe('one client', () => {
  test('outside a transaction, it commits its own, one at a time', async () => {
    const db = connect(await newClient())
    const work = range(6).map(id =>
      db.transaction(tx => tx.exec(add(id)).then(() => (id % 2 ? Promise.reject(boom) : id))),
    )
    await Promise.allSettled([...work, db.exec(add(9))])
    expect(await t.db.all(entryIds)).toEqual([0, 2, 4, 9])
  })

  test.each(['commit', 'rollback'])(
    "inside another's transaction, all waits for its %s",
    async end => {
      const client = await newClient()
      const begun = client.query('begin')
      const db = connect(client)
      await db.transaction(tx => tx.exec(add(1)), { retries: 3 })
      await errorOf(() => db.transaction(tx => tx.exec(add(9)).then(() => tx.exec(add(1)))))
      await db.batch([add(2)])
      await db.copyIn(Entry, [{ id: 3 }])
      await db.execMany(insert, [{ id: 4 }])
      await db.exec(sql`insert into entry select case when true then 5 end`)
      expect(await collect(db.stream(entryIds.forUpdate(), { batchSize: 2 }))).toEqual(range(5, 1))
      expect(db.transactionStatus).toBe('active')

      await expect(db.exec(sql`begin; commit`)).rejects.toThrow(TransactionError)
      await expect(db.execMany(insert, [], { commitEvery: 1 })).rejects.toThrow(TransactionError)
      await expect(db.transaction(() => 1, { isolation: 'serializable' })).rejects.toThrow(
        TransactionError,
      )
      await expect(migrate(db, { files: {} })).rejects.toThrow(TransactionError)
      await db.close()

      expect(await t.db.all(entryIds)).toEqual([])
      await begun
      await client.query(end)
      expect(await t.db.all(entryIds)).toEqual(end === 'commit' ? range(5, 1) : [])
    },
  )

  test('it hears notifications', async () => {
    const db = connect(await newClient())
    const [channel, heard] = [sql.channel('news', pg.int4), [] as number[]]
    await using _ = await db.listen(channel, n => heard.push(n))
    await t.db.notify(channel, 7)
    await expect.poll(() => heard).toEqual([7])
  })

  test('it shares a transaction of Kysely', async () => {
    const client = await newPool().connect()
    const borrowed = {
      connect: async () => ({ query: client.query.bind(client), release() {} }),
      end: async () => {},
    }
    const theirs = new Kysely({ dialect: new PostgresDialect({ pool: untyped(borrowed) }) })
    const failing = theirs.transaction().execute(async trx => {
      await kysely`insert into entry values (1)`.execute(trx)
      await connect(client).transaction(tx => tx.exec(add(2)))
      expect((await kysely`select from entry`.execute(trx)).rows).toHaveLength(2)
      throw boom
    })
    await expect(failing).rejects.toBe(boom)
    client.release()
    expect(await t.db.all(entryIds)).toEqual([])
  })
})

test('an encoded statement runs on a driver by hand', async () => {
  const at = new Date('2024-03-01T12:00:00.123Z')
  const query = sql.select(fn.generateSeries(1, 1)).cols(() => ({
    at: sql.value(at, pg.timestamptz),
    list: sql.value([1n, 2n ** 62n], pg.array(pg.int8)),
    data: sql.value('text', pg.jsonb<string>()),
  }))
  const { sql: text, params, decodeRow } = encode(query)
  const types = { getTypeParser: () => (cell: string) => cell }
  const { rows } = await newPool().query({ text, values: params, rowMode: 'array', types })
  expect(rows.map(decodeRow)).toEqual([{ at, list: [1n, 2n ** 62n], data: 'text' }])
  expect(encode(add(1))).toEqual({ sql: add(1).render().sql, params: ['1'] })
})
