import { once } from 'node:events'
import { type AddressInfo, createServer, connect as dial } from 'node:net'
import { sql } from 'tusq'
import { connect } from 'tusq/postgres'
import { describe, expect, test } from 'vitest'
import { useDatabase } from '../../support/databases.js'

const CANCEL_REQUEST_CODE = 80_877_102

describe('a cancel request that the server is slow to close', () => {
  const t = useDatabase('postgres', '')

  test('does not hang up first when the pool closes', async () => {
    const target = new URL(t.url)
    const firstToHangUp: Promise<string>[] = []
    const relay = createServer(async client => {
      const [greeting] = await once(
        client.on('error', () => {}),
        'data',
      )
      const server = dial(Number(target.port || 5432), target.hostname).on('error', () => {})
      server.write(greeting)
      if (greeting.readInt32BE(4) !== CANCEL_REQUEST_CODE) {
        client.pipe(server).pipe(client)
        return
      }
      const hangUp = new Promise<string>(resolve => {
        client.on('end', () => resolve('client'))
        setTimeout(resolve, 300, 'server')
      })
      firstToHangUp.push(hangUp.finally(() => client.destroy()))
    }).listen(0, '127.0.0.1')
    await once(relay, 'listening')

    const url = new URL(t.url)
    url.host = `127.0.0.1:${(relay.address() as AddressInfo).port}`
    url.search = 'sslmode=disable'
    const db = connect(url.href)
    await db.exec(sql`select 1`)
    const sleeping = db.exec(sql`select pg_sleep(30)`, { timeout: 300 })
    await expect(sleeping).rejects.toMatchObject({ kind: 'query_canceled' })
    await db.close()
    relay.close()
    expect(new Set(await Promise.all(firstToHangUp))).toEqual(new Set(['server']))
  })
})
