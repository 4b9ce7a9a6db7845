// Statements are values. They need no connection, so the tests can snapshot them.
import { type Insert, opt, pg, sql } from 'tusq'
import { Order, OrderLine, Product } from './models.js'

export interface ProductFilter {
  category?: string | undefined
  search?: string | undefined
  maxPrice?: string | undefined
}

export function findProducts({ category, search, maxPrice }: ProductFilter) {
  return sql
    .select(Product)
    .whereOpt(p => [
      opt(category, value => p.category.eq(value)),
      opt(search, value => p.name.contains(value)),
      opt(maxPrice, value => p.price.lte(value)),
    ])
    .orderBy(p => [p.price, p.sku])
}

export const productBySku = sql.cache({ sku: pg.text }, ({ sku }) =>
  sql.select(Product).where(p => p.sku.eq(sku)),
)

export function saveProduct(product: Insert<Product>) {
  return sql
    .insert(Product)
    .values(product)
    .onConflict(p => p.sku)
    .doUpdate('name', 'category', 'price', 'stock')
    .returning()
}

export const takeStock = sql.cache({ sku: pg.text, quantity: pg.int4 }, ({ sku, quantity }) =>
  sql
    .update(Product)
    .set(p => ({ stock: p.stock.minus(quantity) }))
    .where(p => p.sku.eq(sku)),
)

export const orderById = sql.cache({ id: pg.int4 }, ({ id }) =>
  sql
    .select(Order)
    .where(order => order.id.eq(id))
    .cols(order => ({
      ...order,
      lines: sql
        .select({ line: OrderLine })
        .join({ product: Product }, ({ line, product }) => product.sku.eq(line.sku))
        .cols(({ line, product }) => ({
          sku: line.sku,
          name: product.name,
          quantity: line.quantity,
        }))
        .where(({ line }) => line.orderId.eq(order.id))
        .orderBy(({ line }) => line.sku)
        .nested(),
    })),
)
