import { once } from 'node:events'
import { type AddressInfo, createServer } from 'node:net'
import { ConnectionError, sql } from 'tusq'
import { connect } from 'tusq/postgres'
import { expect, inject, test } from 'vitest'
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
  await proxy.drained()
  expect(proxy.messages.filter(message => message.sender === 'client')).toHaveLength(1)
})

test('a server that hangs up when it is asked for TLS is asked again without', async () => {
  await using proxy = await NetworkProxy.to(inject('serverUrl'))
  await using db = connect(proxy.url)
  void proxy.strike('cut', () => true)
  expect(await db.exec(one)).toBe(1)
  expect(proxy.messages[1]?.bytes.toString()).toContain('user')
})

test('a hang-up is not taken for a lack of TLS, and the pool tries again', async () => {
  await using proxy = await NetworkProxy.to(inject('serverUrl'))
  await using db = connect(`${proxy.url}?sslmode=require`)
  void proxy.strike('cut', () => true)
  await expect(db.exec(one)).rejects.toMatchObject({ code: 'SSL_NOT_SUPPORTED' })
  expect(proxy.messages.map(({ sender }) => sender)).toEqual(['client', 'client', 'server'])
})

test('the pool tries again after a hang-up at its greeting', async () => {
  await using proxy = await NetworkProxy.to(inject('serverUrl'))
  await using db = connect(proxy.url)
  void proxy.strike('cut', ({ bytes }) => bytes.includes('user'))
  expect(await db.exec(one)).toBe(1)
})

test.each(['allow', 'prefer'])('%s leaves no socket open after two refusals', async mode => {
  const closings: Promise<unknown>[] = []
  const refusing = createServer(socket => {
    closings.push(once(socket, 'close'))
    socket.on('data', () => socket.write('E\0\0\0\x13SFATAL\0C08004\0\0'))
  })
  await once(refusing.listen(0, '127.0.0.1'), 'listening')
  const { port } = refusing.address() as AddressInfo
  await using db = connect(`postgres://127.0.0.1:${port}?sslmode=${mode}`)
  await expect(db.exec(one)).rejects.toThrow(ConnectionError)
  expect(await Promise.all(closings)).toHaveLength(2)
  refusing.close()
})
