// Situations in which the libraries differ. Each is written in the library's plainest way.
import { inspect } from 'node:util'
import { and, sql as drizzleSql, eq } from 'drizzle-orm'
import { sql as kyselySql } from 'kysely'
import { jsonArrayFrom } from 'kysely/helpers/postgres'
import { opt, pg, sql } from 'tusq'
import { Order, User } from '../../test/support/shop.js'
import { type Databases, orders, users } from './peers.js'

export type Case = { [Name in keyof Databases]: (db: Databases[Name]) => Promise<unknown> } & {
  readonly name: string
  /** SQL to run first. */
  readonly setup?: string
  /** Reports the number of orders that are left, in place of the result. */
  readonly countsOrders?: boolean
}

const ids = (rows: { id: number }[]): number[] => rows.map(row => row.id)
const userIds = sql.select(User).cols(u => u.id)
const absent = undefined as number | undefined
const unknownCity = null as never
const manyOrders = Array.from({ length: 100_000 }, (_, id) => id + 1000)
const showsSecret = (error: unknown): string => (inspect(error).includes('s3cret') ? 'yes' : 'no')

export const cases: Case[] = [
  {
    name: 'A raw `id = 3 or id = 1` is joined by AND to a filter for active users. Only user 1 fits both.',
    tusq: db => db.all(userIds.where(u => [sql`id = 3 or id = 1`.as(pg.bool), u.isActive])),
    Kysely: db =>
      db
        .selectFrom('user_profile')
        .select('id')
        .where(kyselySql<boolean>`id = 3 or id = 1`)
        .where('is_active', '=', true)
        .execute()
        .then(ids),
    Drizzle: db =>
      db
        .select()
        .from(users)
        .where(and(drizzleSql`id = 3 or id = 1`, eq(users.isActive, true)))
        .then(ids),
  },
  {
    name: 'A helper adds a second `where`, for active users, to a query for Oslo. Only user 1 fits both.',
    tusq: db => db.all(userIds.where(u => u.city.eq('Oslo')).where(u => u.isActive)),
    Kysely: db =>
      db
        .selectFrom('user_profile')
        .select('id')
        .where('city', '=', 'Oslo')
        .where('is_active', '=', true)
        .execute()
        .then(ids),
    Drizzle: db =>
      db
        .select()
        .from(users)
        .$dynamic()
        .where(eq(users.city, 'Oslo'))
        .where(eq(users.isActive, true))
        .then(ids),
  },
  {
    name: 'The city equals a variable that holds `null`. User 2 has none.',
    tusq: async db => db.all(userIds.where(u => u.city.eq(unknownCity))),
    Kysely: db =>
      db
        .selectFrom('user_profile')
        .select('id')
        .where('city', '=', unknownCity)
        .execute()
        .then(ids),
    Drizzle: db => db.select().from(users).where(eq(users.city, unknownCity)).then(ids),
  },
  {
    name: 'Delete with optional filters that are all absent, from 3 orders.',
    countsOrders: true,
    tusq: async db => db.exec(sql.delete(Order).whereOpt(o => [opt(absent, id => o.id.eq(id))])),
    Kysely: db =>
      db
        .deleteFrom('purchase')
        .$if(absent !== undefined, query => query.where('id', '=', Number(absent)))
        .execute(),
    Drizzle: db => db.delete(orders).where(and(absent ? eq(orders.id, absent) : undefined)),
  },
  {
    name: 'A nested `numeric` of 12345678901234567.89, and a nested `timestamptz`.',
    setup: 'update purchase set total = 12345678901234567.89',
    tusq: db =>
      db.one(sql.select().cols(() => sql.select(Order).nested())).then(([order]) => typesOf(order)),
    Kysely: db =>
      db
        .selectNoFrom(eb =>
          jsonArrayFrom(eb.selectFrom('purchase').select(['total', 'placed_at as placedAt'])).as(
            'orders',
          ),
        )
        .executeTakeFirst()
        .then(row => typesOf(row?.orders[0])),
    Drizzle: db =>
      db.query.users.findFirst({ with: { orders: true } }).then(user => typesOf(user?.orders[0])),
  },
  {
    name: 'Insert 100,000 more orders in one call.',
    countsOrders: true,
    tusq: db => db.exec(sql.insert(Order).values(manyOrders.map(id => ({ id, userId: 1 })))),
    Kysely: db =>
      db
        .insertInto('purchase')
        .values(manyOrders.map(id => ({ id, user_id: 1 })))
        .execute(),
    Drizzle: async db => db.insert(orders).values(manyOrders.map(id => ({ id, userId: 1 }))),
  },
  {
    name: 'A logged unique violation shows the value.',
    setup: "update user_profile set username = 's3cret' where id = 1",
    tusq: db => db.exec(sql.update(User).set({ username: 's3cret' }).allRows()).catch(showsSecret),
    Kysely: db =>
      db.updateTable('user_profile').set({ username: 's3cret' }).execute().catch(showsSecret),
    Drizzle: db => db.update(users).set({ username: 's3cret' }).catch(showsSecret),
  },
]

function typesOf(order: { total: unknown; placedAt: unknown } | undefined): string {
  const time = order?.placedAt instanceof Date ? 'Date' : typeof order?.placedAt
  return `\`${inspect(order?.total)}\`, a ${time}`
}
