import { type Database, sql } from 'tusq'
import { Order, OrderLine, orderPlaced } from './models.js'
import { orderById, takeStock } from './queries.js'

export interface NewOrder {
  reference: string
  lines: { sku: string; quantity: number }[]
}

/** All or nothing. The event goes out only if the transaction commits. */
export function placeOrder(db: Database, { reference, lines }: NewOrder) {
  return db.transaction(
    async tx => {
      const id = await tx.one(
        sql
          .insert(Order)
          .values({ reference })
          .returning(order => order.id),
      )
      await tx.exec(sql.insert(OrderLine).values(lines.map(line => ({ ...line, orderId: id }))))
      await tx.execMany(takeStock, lines)
      await tx.notify(orderPlaced, { id })
      return await tx.one(orderById({ id }))
    },
    // Two orders that take the same products in another order can deadlock.
    { retries: 3 },
  )
}
