// What each request may send. The models say what a valid value is.
import { type Issue, insertSchema, type RowSchema } from 'tusq/validate'
import { Order, OrderLine, Product } from './models.js'
import type { NewOrder } from './orders.js'

export class BadBody extends Error {
  constructor(readonly issues: readonly Issue[]) {
    super('The body is not valid.')
  }
}

const newProduct = insertSchema(Product)
const newOrder = insertSchema(Order, { pick: ['reference'] })
const newLine = insertSchema(OrderLine, { omit: ['orderId'] })

/** `place` is where this part is in the whole body. */
function parse<Row>(schema: RowSchema<unknown, Row>, json: unknown, place: Issue['path']): Row {
  const result = schema['~standard'].validate(json)
  if (!result.issues) return result.value
  throw new BadBody(result.issues.map(issue => ({ ...issue, path: [...place, ...issue.path] })))
}

export function toProduct(json: unknown, place: Issue['path'] = []) {
  return parse(newProduct, json, place)
}

export function toOrder(json: Record<string, unknown> | null): NewOrder {
  const { lines, ...order } = json ?? {}
  if (!Array.isArray(lines) || lines.length === 0) {
    throw new BadBody([{ path: ['lines'], message: 'An order needs a list of lines.' }])
  }
  return {
    ...parse(newOrder, order, []),
    lines: lines.map((line, index) => parse(newLine, line, ['lines', index])),
  }
}
