import { column, defineTable, fn, Model, pg, sql } from 'tusq'

export class Product extends Model('product') {
  sku = column(pg.text).primaryKey()
  name = column(pg.text)
  category = column(pg.text).nullable()
  price = column(pg.numeric.precision(10, 2))
  stock = column(pg.int4).default(0)

  static table = defineTable<Product>((p, t) => [
    t.check('price_not_negative', p.price.gte(0)),
    t.check('enough_stock', p.stock.gte(0)),
    t.index(p.price, p.sku),
  ])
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

  static table = defineTable<OrderLine>((line, t) => [
    t.check('quantity_positive', line.quantity.gt(0)),
  ])
}

export const orderPlaced = sql.channel('order_placed', pg.jsonb<{ id: number }>())
