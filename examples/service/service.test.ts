import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import type { Issue } from 'tusq/validate'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { createDatabase } from '../../test/support/databases.js'
import { type Service, startService } from './service.js'

describe.each(['PGlite', 'a server'])('on %s', kind => {
  const logged: object[] = []
  let database: Awaited<ReturnType<typeof createDatabase>> | undefined
  let service: Service

  async function call(method: string, path: string, body?: unknown) {
    const text = typeof body === 'string' ? body : JSON.stringify(body)
    const response = await fetch(service.url + path, { method, body: text })
    return { status: response.status, body: JSON.parse(await response.text()) }
  }
  const get = async (path: string) => (await call('GET', path)).body
  const skusOf = (page: { rows: { sku: string }[] }) => page.rows.map(row => row.sku)
  const order = (reference: string, sku: string, quantity: number) =>
    call('POST', '/orders', {
      reference,
      lines: [
        { sku: 'cup', quantity: 1 },
        { sku, quantity },
      ],
    })

  beforeAll(async () => {
    database = kind === 'PGlite' ? undefined : await createDatabase()
    service = await startService({
      databaseUrl: database?.url,
      port: 0,
      log: entry => logged.push(entry),
    })
    await call('PUT', '/products/assam', { name: 'Assam', category: 'tea', price: '4', stock: 5 })
    await call('PUT', '/products/sencha', { name: '100% Sencha', category: 'tea', price: '9.5' })
    await call('PUT', '/products/cup', { name: 'Cup', price: '4', stock: 50 })
  })

  afterAll(async () => {
    await service.stop()
    await database?.drop()
  })

  test('saves a product again, and looks it up', async () => {
    await call('PUT', '/products/cup', { name: 'Tea cup', price: 4, stock: 50 })
    expect(await get('/products/cup')).toEqual({
      sku: 'cup',
      name: 'Tea cup',
      category: null,
      price: '4.00',
      stock: 50,
    })
    expect((await call('GET', '/products/none')).status).toBe(404)
  })

  test('filters and pages', async () => {
    expect(skusOf(await get('/products?category=tea&maxPrice=5'))).toEqual(['assam'])
    expect(skusOf(await get('/products?search=%25'))).toEqual(['sencha'])
    const first = await get('/products?limit=1')
    const rest = await get(`/products?after=${first.next}`)
    expect([skusOf(first), skusOf(rest), rest.next]).toEqual([['assam'], ['cup', 'sencha'], null])
  })

  test('answers bad input with 400', async () => {
    const answers = await Promise.all([
      call('GET', '/products?after=forged'),
      call('GET', '/products?maxPrice=cheap'),
      call('GET', '/products?limit=many'),
      call('GET', '/orders/first'),
      call('PUT', '/products/x', { name: 'X', price: '1', isFree: true }),
      call('PUT', '/products/x', '{'),
      call('POST', '/orders', { reference: 'x' }),
      order('x', 'unknown', 1),
    ])
    expect(answers.map(answer => answer.status)).toEqual(answers.map(() => 400))
  })

  test('says which fields of a body are wrong', async () => {
    const answers = await Promise.all([
      call('PUT', '/products/x', { price: '123456789' }),
      order('x', 'assam', 1.5),
      call('POST', '/orders', { id: 1, reference: 'x', lines: [{ sku: 'cup', quantity: 1 }] }),
      call('POST', '/import', '{"sku": "a", "name": "A", "price": 1}\n{"sku": "b", "price": 1}'),
    ])
    const paths = answers.map(({ body }) => body.issues.map(({ path }: Issue) => path.join('.')))
    expect(paths).toEqual([['name', 'price'], ['lines.1.quantity'], ['id'], ['1.name']])
  })

  test('places an order whole or not at all, and tells the listeners', async () => {
    const events = (await fetch(`${service.url}/events`)).body
      ?.pipeThrough(new TextDecoderStream())
      .getReader()
    expect((await events?.read())?.value).toContain('event: ready')

    expect((await order('too many', 'assam', 6)).status).toBe(409)
    const { status, body } = await order('first', 'assam', 2)
    expect([status, body.lines[0]]).toEqual([201, { sku: 'assam', name: 'Assam', quantity: 2 }])
    expect(await get(`/orders/${body.id}`)).toEqual(body)
    expect(await order('first', 'assam', 1)).toEqual({
      status: 409,
      body: { error: 'unique_violation: purchase_reference_key' },
    })

    expect([(await get('/products/assam')).stock, (await get('/products/cup')).stock]).toEqual([
      3, 49,
    ])
    expect((await events?.read())?.value).toBe(`event: order\ndata: {"id":${body.id}}\n\n`)
    // It stays open, to show that stopping the service ends it.
  })

  test('imports and exports a stream', async () => {
    const products = Array.from({ length: 5000 }, (_, n) => {
      return { sku: `z${10_000 + n}`, name: `Thé\t${n}`, category: null, price: '99.00', stock: n }
    })
    const lines = products.map(product => `${JSON.stringify(product)}\n`).join('')
    expect((await call('POST', '/import', `${lines}not JSON`)).status).toBe(400)
    expect((await call('POST', '/import', lines)).body).toEqual({ imported: 5000 })
    const exported = await (await fetch(`${service.url}/export`)).text()
    expect(exported.slice(exported.indexOf('{"sku":"z'))).toBe(lines)
  })

  test('logs its statements, but none of their values', () => {
    expect(logged).toContainEqual({ type: 'applying', message: 'Applying V1__products.sql' })
    expect(logged).toContainEqual(
      expect.objectContaining({ sql: expect.stringContaining('UPDATE "product"'), rowCount: 1 }),
    )
    expect(JSON.stringify(logged)).not.toContain('Assam')
  })
})

test('the program stops cleanly on SIGTERM', async () => {
  const database = await createDatabase()
  const env = { ...process.env, DATABASE_URL: database.url, PORT: '0' }
  const program = spawn(process.execPath, ['--import=tsx', 'examples/service/main.ts'], { env })
  const exited = once(program, 'exit')
  for await (const line of createInterface(program.stdout)) {
    if (JSON.parse(line).listening) program.kill('SIGTERM')
  }
  expect(await exited).toEqual([0, null])
  await database.drop()
})
