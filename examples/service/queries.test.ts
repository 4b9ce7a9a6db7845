import { sqlSerializer } from 'tusq/testing'
import { expect, test } from 'vitest'
import { findProducts, orderById, productBySku, saveProduct, takeStock } from './queries.js'

expect.addSnapshotSerializer(sqlSerializer)

test.each(
  Object.entries({
    'all products': findProducts({}),
    'filtered products': findProducts({ category: 'tea', search: 'green', maxPrice: '9.50' }),
    productBySku,
    saveProduct: saveProduct({ sku: 'a', name: 'Assam', price: '4.00' }),
    takeStock,
    orderById,
  }),
)('%s', (_, statement) => {
  expect(statement).toMatchSnapshot()
})
