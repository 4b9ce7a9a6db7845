import { sql } from 'tusq'
import { connect } from 'tusq/postgres'
import { expect, inject, test } from 'vitest'
import { until } from '../../support/helpers.js'
import { NetworkProxy } from '../../support/proxy.js'

const one = sql`select 1`

test('a pool closes although the server never hears its goodbye', async () => {
  await using proxy = await NetworkProxy.to(inject('serverUrl'))
  const db = connect(proxy.url)
  await db.exec(one)
  proxy.darken()
  await db.close()
  expect(proxy.messages.at(-1)?.type).toBe('X')
})

test('a socket that stalls while it asks for TLS is closed when its time is up', async () => {
  await using proxy = await NetworkProxy.to(inject('serverUrl'))
  await using db = connect(`${proxy.url}?connect_timeout=0.3`)
  const stalled = proxy.strike('stall', () => true)
  await expect(db.exec(one)).rejects.toMatchObject({ code: 'CONNECT_TIMEOUT' })
  await stalled
  proxy.heal()
  await until(async () => expect(proxy.openConnections).toBe(0))
  expect(proxy.messages.filter(message => message.sender === 'client')).toHaveLength(1)
})

test('a server that hangs up when it is asked for TLS is asked again without', async () => {
  await using proxy = await NetworkProxy.to(inject('serverUrl'))
  await using db = connect(proxy.url)
  void proxy.strike('cut', () => true)
  expect(await db.exec(one)).toBe(1)
  expect(proxy.messages[1]?.bytes.toString()).toContain('user')
})
