// What the driver makes of a server that answers late, or never.
import {
  CommitUnknownError,
  ConnectionError,
  fn,
  pg,
  type QueryEvent,
  type Runner,
  sql,
} from 'tusq'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { onServers } from '../../support/databases.js'
import { type ServerDriver, serverDrivers } from '../../support/drivers.js'
import { errorOf, until } from '../../support/helpers.js'
import { add, backendPid, countBackends, Entry, entryIds, ledgerSql } from '../../support/ledger.js'
import { type Message, NetworkProxy } from '../../support/proxy.js'
import { Server } from '../../support/server.js'

const cancelled = { kind: 'query_canceled' }
const PATIENT = { timeout: 20_000 }

const isCommit = (from: string) => (message: Message) =>
  message.sender === from && message.bytes.includes('COMMIT')
const isListen = ({ bytes }: Message) => /listen/i.test(bytes.toString())

/** A signal that is aborted as the promise resolves. */
function signalAt(moment: Promise<unknown>): { signal: AbortSignal } {
  const controller = new AbortController()
  void moment.then(() => controller.abort())
  return { signal: controller.signal }
}

onServers(ledgerSql, t => {
  const connect = serverDrivers[t.driver as ServerDriver]
  beforeEach(() => t.db.exec(sql`truncate entry`).then(() => {}))

  test('a COMMIT whose answer comes after the cancel is a success', async () => {
    await using proxy = await NetworkProxy.to(t.url)
    await using db = connect(proxy.url)
    await db.transaction(tx => tx.exec(add(1)), signalAt(proxy.strike('delay', isCommit('server'))))
    expect(await t.db.all(entryIds)).toEqual([1])
  })

  test('a server that gave up waiting for the COMMIT has rolled back for certain', async () => {
    await using proxy = await NetworkProxy.to(t.url)
    await using db = connect(proxy.url)
    const held = proxy.strike('stall', isCommit('client'))
    const settings = { idle_in_transaction_session_timeout: '500' }
    const failure = errorOf(() => db.transaction(tx => tx.exec(add(1)), { settings }))
    await Promise.race([held, failure])
    await until(async () => expect(await countBackends(t.db, `state like 'idle in%'`)).toBe(0))
    proxy.heal()
    expect(await failure).toBeInstanceOf(ConnectionError)
    expect(await t.db.all(entryIds)).toEqual([])
  })

  test('a connection that is seen to be gone before COMMIT has rolled back for certain', async () => {
    const kill = async (tx: Runner) => {
      const { pid } = await tx.one(backendPid)
      await t.db.outside(() => t.db.exec(sql`select pg_terminate_backend(${pid}, 20000)`))
      await t.db.outside(() => t.db.all(entryIds))
    }
    await expect(t.db.transaction(kill)).rejects.toThrow(/lost before COMMIT/)

    const swallow = (tx: Runner) =>
      errorOf(() => tx.exec(sql`select pg_terminate_backend(pg_backend_pid())`))
    await expect(t.db.transaction(swallow)).rejects.toMatchObject({ code: '57P01' })
  })

  test("a read's own error on a replica is not tried on the primary", async () => {
    const sent: string[] = []
    const options = { replicas: [t.url], onQuery: (event: QueryEvent) => sent.push(event.sql) }
    await using db = connect(t.url, options)
    await errorOf(() => db.all(sql.select(fn.generateSeries(-1, -1)).cols(n => fn.sqrt(n))))
    expect(sent).toHaveLength(1)
  })

  test('a lone write that gets no answer is not said to be cancelled, as a read is', async () => {
    await using proxy = await NetworkProxy.to(t.url)
    await using db = connect(proxy.url)
    const unanswered = () =>
      signalAt(proxy.strike('stall', ({ sender, type }) => sender === 'server' && type === 'C'))
    await expect(db.exec(add(1), unanswered())).rejects.toThrow(/may or may not have run/)
    await expect(db.all(entryIds, unanswered())).rejects.toMatchObject(cancelled)
    expect(await t.db.all(entryIds)).toEqual([1])
  })

  test('a LISTEN that stalls holds up no later one, and hears nothing if it gets through', async () => {
    await using proxy = await NetworkProxy.to(t.url)
    await using db = connect(proxy.url, { timeout: 500 })
    const [channel, heard] = [sql.channel('jobs', pg.text), [] as string[]]
    const listen = (name: string) => db.listen(channel, () => heard.push(name))
    const closedTwice = await until(() => listen('closed'))
    await Promise.all([closedTwice.close(), closedTwice.close()])

    void proxy.strike('stall', isListen)
    await expect(listen('late')).rejects.toMatchObject(cancelled)
    await until(() => listen('second'))
    proxy.heal()
    await until(async () => {
      await t.db.notify(channel, 'hello')
      expect(heard.length).toBeGreaterThan(3)
    })
    expect(new Set(heard)).toEqual(new Set(['second']))
  })

  test.each(['an open connection', 'a new one'])(
    'a replica that is silent on %s is passed over after one timeout',
    async kind => {
      await using proxy = await NetworkProxy.to(t.url)
      const options = { max: 2, replicas: [`${proxy.url}?connect_timeout=50`] }
      await using db = connect(t.url, options)
      const read = sql.select(fn.generateSeries(1, 1))
      if (kind === 'an open connection') await db.one(read)
      proxy.darken()
      await expect(db.one(read, { timeout: 100 })).rejects.toMatchObject(cancelled)
      expect(await db.one(read, PATIENT)).toBe(1)
      proxy.heal()
    },
  )
})

describe('while a commit waits for a standby that is gone', () => {
  let server: Server

  beforeAll(async () => {
    const settings = { synchronous_standby_names: 'gone', synchronous_commit: 'local' }
    server = await (await Server.create(settings)).start()
    await using db = serverDrivers.postgres(server.url)
    await db.exec(sql.unsafe(ledgerSql))
  })

  afterAll(() => server?.remove())

  describe.each(Object.entries(serverDrivers))('on %s', (_, connect) => {
    const write = sql.update(Entry).set({ note: 'changed' }).allRows()

    test.each<[string, (db: Runner, limit: object) => Promise<unknown>]>([
      ['a transaction', (db, limit) => db.transaction(tx => tx.exec(write), limit)],
      ['a statement', (db, limit) => db.exec(write, limit)],
    ])('%s that is cancelled is no success', async (_, run) => {
      await using admin = connect(server.url)
      await using db = connect(`${server.url}?synchronous_commit=on`)
      await admin.exec(sql`insert into entry values (1) on conflict do nothing`)
      const waiting = until(async () =>
        expect(await countBackends(admin, `wait_event = 'SyncRep'`)).toBe(1),
      )
      await expect(run(db, signalAt(waiting))).rejects.toThrow(CommitUnknownError)
    })
  })
})
