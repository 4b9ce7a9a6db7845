import { Hono } from 'hono'
import { streamSSE } from 'hono/streaming'
import { BuildError, type Database, EncodeError, QueryError, sql } from 'tusq'
import { BadBody, toOrder, toProduct } from './bodies.js'
import { orderPlaced, Product } from './models.js'
import { parseLines, toLines } from './ndjson.js'
import { placeOrder } from './orders.js'
import { findProducts, orderById, productBySku, saveProduct } from './queries.js'

const MAX_PAGE = 100

/** tusq checks every value from a path or a query string, so its refusal is the client's mistake. */
function statusOf(error: Error): 400 | 409 | 500 {
  if (error instanceof QueryError) {
    if (error.kind === 'unique_violation' || error.constraint === 'enough_stock') return 409
    // Class 22 is a bad value, and class 23 is a broken constraint.
    return /^2[23]/.test(error.code) ? 400 : 500
  }
  const isBadInput = [EncodeError, BuildError, SyntaxError].some(kind => error instanceof kind)
  return isBadInput ? 400 : 500
}

/** `closing` ends the event streams, which would otherwise keep the server open. */
export function createApp(db: Database, closing: AbortSignal, log: (entry: object) => void): Hono {
  const app = new Hono()

  app.get('/products', async c => {
    const { after, limit = '20', ...filter } = c.req.query()
    const page = findProducts(filter).keyset({ limit: Math.min(Number(limit), MAX_PAGE), after })
    return c.json(await db.one(page))
  })

  app.get('/products/:sku', async c => {
    const product = await db.maybeOne(productBySku({ sku: c.req.param('sku') }))
    return product ? c.json(product) : c.notFound()
  })

  app.put('/products/:sku', async c => {
    const product = toProduct({ ...(await c.req.json()), sku: c.req.param('sku') })
    return c.json(await db.one(saveProduct(product)))
  })

  app.post('/orders', async c => {
    const order = toOrder(await c.req.json())
    return c.json(await placeOrder(db, order), 201)
  })

  app.get('/orders/:id', async c => {
    const order = await db.maybeOne(orderById({ id: Number(c.req.param('id')) }))
    return order ? c.json(order) : c.notFound()
  })

  app.get('/export', c => {
    const products = db.stream(sql.select(Product).orderBy(p => p.sku))
    return c.body(toLines(products), 200, { 'Content-Type': 'application/x-ndjson' })
  })

  app.post('/import', async c => {
    const { body } = c.req.raw
    return c.json({ imported: body ? await db.copyIn(Product, parseLines(body, toProduct)) : 0 })
  })

  app.get('/events', c =>
    streamSSE(c, async stream => {
      const send = (event: string, data: object) =>
        stream.writeSSE({ event, data: JSON.stringify(data) })
      await using _subscription = await db.listen(orderPlaced, order => send('order', order), {
        onGap: () => send('gap', {}),
      })
      await send('ready', {})
      const ended = AbortSignal.any([closing, c.req.raw.signal])
      if (!ended.aborted) await new Promise(resolve => ended.addEventListener('abort', resolve))
    }),
  )

  app.notFound(c => c.json({ error: 'Not found.' }, 404))

  app.onError((error, c) => {
    if (error instanceof BadBody) return c.json({ error: error.message, issues: error.issues }, 400)
    const status = statusOf(error)
    if (status === 500) log({ error: error.stack })
    // A QueryError's message shows the SQL, which is none of the client's business.
    const reason =
      error instanceof QueryError
        ? `${error.kind}: ${error.constraint ?? 'a value'}`
        : error.message
    return c.json({ error: status === 500 ? 'Something went wrong.' : reason }, status)
  })

  return app
}
