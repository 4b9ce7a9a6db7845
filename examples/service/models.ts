import { column, fn, Model, pg, sql } from 'tusq'

export class Product extends Model('product') {
  sku = column(pg.text).primaryKey()
  name = column(pg.text)
  category = column(pg.text).nullable()
  price = column(pg.numeric.precision(10, 2))
  stock = column(pg.int4).default(0)
}

export class Order extends Model('purchase') {
  id = column(pg.int4).primaryKey().identity({ always: true })
  reference = column(pg.text).unique()
  placedAt = column(pg.timestamptz).default(fn.now())
}

export class OrderLine extends Model('purchase_line') {
  orderId = column(pg.int4)
    .primaryKey()
    .references(() => Order, 'id', { onDelete: 'cascade' })
  sku = column(pg.text)
    .primaryKey()
    .references(() => Product)
  quantity = column(pg.int4)
}

export const orderPlaced = sql.channel('order_placed', pg.jsonb<{ id: number }>())
