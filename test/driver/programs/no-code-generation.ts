// Reads enough rows, and builds enough queries, for code to be generated where that is allowed.
import { sql } from 'tusq'
import { connect } from 'tusq/postgres'
import { Order, User } from '../../support/shop.js'

const db = connect(process.argv[2])
const rows = []
for (let n = 0; n < 40; n++) {
  const orders = sql.select({ o: Order }).crossJoin({ again: Order }).crossJoin({ more: Order })
  const query = sql.select(User).cols(user => ({ user, orders: orders.nested() }))
  rows.push(await db.all(query.orderBy(u => u.id)))
}
await db.close()
console.log(JSON.stringify(rows))
