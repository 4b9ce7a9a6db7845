import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { type Database, fn, pg, sql } from 'tusq'
import { connect } from 'tusq/postgres'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { certificate } from '../support/certificates.js'
import { useDatabase } from '../support/databases.js'
import { collect, range, until } from '../support/helpers.js'
import { add, countBackends, Entry, entryIds, ledgerSql } from '../support/ledger.js'
import { freePort, unprivileged, writePrivate } from '../support/server.js'

const folders = [...(process.env.PATH ?? '').split(path.delimiter), '/usr/sbin']
const binary = folders.map(folder => path.join(folder, 'pgbouncer')).find(existsSync)

describe.runIf(binary)('behind PgBouncer in transaction mode', () => {
  const t = useDatabase('postgres', ledgerSql)
  let folder: string
  let bouncer: ChildProcess
  let url: string
  let db: Database

  beforeAll(async () => {
    const { hostname, port, username, password, pathname } = new URL(t.url)
    const listenPort = await freePort()
    const login = `user=${username}${password && ` password=${password}`}`
    folder = mkdtempSync(path.join(tmpdir(), 'tusq-pgbouncer-'))
    chmodSync(folder, 0o755)
    const { cert, key } = certificate('localhost')
    const config = [
      '[databases]',
      `app = host=${hostname} port=${port || 5432} dbname=${pathname.slice(1)} ${login}`,
      '[pgbouncer]',
      'listen_addr = 127.0.0.1',
      `listen_port = ${listenPort}`,
      'unix_socket_dir =',
      'auth_type = any',
      'pool_mode = transaction',
      'default_pool_size = 3',
      'client_tls_sslmode = allow',
      `client_tls_cert_file = ${writePrivate(folder, 'server.crt', cert)}`,
      `client_tls_key_file = ${writePrivate(folder, 'server.key', key)}`,
    ]
    const file = path.join(folder, 'pgbouncer.ini')
    writeFileSync(file, config.join('\n'))
    bouncer = spawn(`${binary}`, [file], { ...unprivileged, stdio: 'ignore' })
    url = `postgres://app@127.0.0.1:${listenPort}/app`
    db = connect(`${url}?pgbouncer=true&schema=public&connection_limit=10&keepalives=1`)
    await until(() => db.all(entryIds))
  })

  afterAll(async () => {
    await db?.close()
    if (bouncer.kill('SIGKILL')) await once(bouncer, 'exit')
    rmSync(folder, { recursive: true })
  })

  test('every kind of call works, with more clients than server connections', async () => {
    const insert = sql.cache({ id: pg.int4 }, p => sql.insert(Entry).values(p))
    const echo = sql.cache({ n: pg.int4 }, p => sql.select().cols(() => p.n))
    const kinds = [
      (id: number) => db.exec(add(id)),
      (id: number) => db.batch([insert({ id })]),
      (id: number) => db.execMany(insert, [{ id }]),
      (id: number) => db.copyIn(Entry, [{ id }]),
      (id: number) => db.transaction(tx => tx.transaction(() => db.exec(add(id)))),
    ]
    const work = range(300).map(async n => {
      await kinds[n % kinds.length]?.(n)
      const streamed = await collect(
        db.stream(sql.select(fn.generateSeries(n, n)), { batchSize: 1 }),
      )
      return [await db.one(echo({ n })), ...streamed]
    })
    expect(await Promise.all(work)).toEqual(range(300).map(n => [n, n]))
    expect(await db.all(entryIds)).toEqual(range(300))
  })

  test.each([
    'prepare=false&sslmode=disable',
    'prepare=false&sslmode=require',
    'pgbouncer=true',
    // In session mode, nothing in a URL tells of the pooler.
    'sslmode=require',
  ])('a cancel reaches the server, and the pooler survives it, with %s', async parameters => {
    await using pooled = connect(`${url}?${parameters}`)
    const sleepers = () => countBackends(t.db, `wait_event = 'PgSleep'`)
    const stop = new AbortController()
    const options = { signal: stop.signal, prepare: false }
    const sleeping = pooled.exec(sql`select pg_sleep(600)`, options)
    await expect.poll(sleepers, { timeout: 20_000 }).toBe(1)
    stop.abort()
    await expect(sleeping).rejects.toMatchObject({ kind: 'query_canceled' })
    await expect.poll(sleepers, { timeout: 20_000 }).toBe(0)
    expect(await pooled.exec(sql`select pg_sleep(0.1)`, { prepare: false })).toBe(1)
    expect(await db.exec(sql`select 1`)).toBe(1)
  })
})
