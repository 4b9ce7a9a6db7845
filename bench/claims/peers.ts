// The manual's shop, as each library declares it.
import { defineRelations } from 'drizzle-orm'
import { boolean, integer, numeric, pgTable, text, timestamp } from 'drizzle-orm/pg-core'
import { drizzle } from 'drizzle-orm/postgres-js'
import { type Generated, Kysely, PostgresDialect } from 'kysely'
import pg from 'pg'
import postgres from 'postgres'
import { connect } from 'tusq/postgres'

interface Tables {
  user_profile: { id: number; username: string; city: string | null; is_active: boolean }
  purchase: {
    id: Generated<number>
    user_id: number
    total: Generated<string>
    placed_at: Generated<Date>
  }
}

export const users = pgTable('user_profile', {
  id: integer().primaryKey(),
  username: text().notNull(),
  age: integer().notNull(),
  city: text(),
  isActive: boolean('is_active').notNull(),
})

export const orders = pgTable('purchase', {
  id: integer().primaryKey().generatedByDefaultAsIdentity(),
  userId: integer('user_id').notNull(),
  total: numeric().notNull().default('0'),
  placedAt: timestamp('placed_at', { withTimezone: true }).notNull().defaultNow(),
})

const relations = defineRelations({ users, orders }, r => ({
  users: { orders: r.many.orders({ from: r.users.id, to: r.orders.userId }) },
}))

export function connectAll(url: string) {
  const pool = new pg.Pool({ connectionString: url })
  return {
    tusq: connect(url),
    Kysely: new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) }),
    Drizzle: drizzle({ client: postgres(url), relations }),
  }
}

export type Databases = ReturnType<typeof connectAll>
