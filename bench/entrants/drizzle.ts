import { type AnyRelations, and, defineRelations, desc, eq, gt, lte, sql } from 'drizzle-orm'
import {
  boolean,
  integer,
  type PgAsyncDatabase,
  type PgQueryResultHKT,
  pgTable,
  text,
  timestamp,
} from 'drizzle-orm/pg-core'
import { drizzle as connect } from 'drizzle-orm/postgres-js'
import postgres from 'postgres'
import { type Entrant, POOL_SIZE, type Reader } from '../data.js'

const userColumns = () => ({
  id: integer().primaryKey(),
  username: text().notNull(),
  email: text().notNull(),
  age: integer().notNull(),
  isActive: boolean('is_active').notNull(),
  created: timestamp({ withTimezone: true }).notNull(),
})

const u = pgTable('u', userColumns())
const fresh = pgTable('fresh', userColumns())
const c = pgTable('c', {
  id: integer().primaryKey(),
  userId: integer('user_id').notNull(),
  spending: integer().notNull(),
})
const relations = defineRelations({ u, c }, r => ({
  u: { purchases: r.many.c({ from: r.u.id, to: r.c.userId }) },
}))

/** Its reads, which are the same on each of its drivers. */
export function drizzleReader(
  db: PgAsyncDatabase<PgQueryResultHKT, AnyRelations>,
  close: () => unknown,
): Reader {
  const byId = db
    .select()
    .from(u)
    .where(eq(u.id, sql.placeholder('id')))
    .prepare('by_id')
  return {
    name: 'Drizzle',
    byKey: async id => (await db.select().from(u).where(eq(u.id, id)))[0],
    byKeyCached: async id => (await byId.execute({ id }))[0],
    read: count => db.select().from(u).where(lte(u.id, count)).orderBy(u.id),
    close,
  }
}

export function drizzle(url: string): Entrant {
  const client = postgres(url, { max: POOL_SIZE })
  const db = connect({ client, relations, jit: true })
  return {
    ...drizzleReader(db, () => client.end()),
    build: age =>
      db
        .select({ id: u.id, username: u.username })
        .from(u)
        .where(and(gt(u.age, age), eq(u.isActive, true)))
        .orderBy(desc(u.id))
        .limit(10)
        .toSQL(),
    buildJoin: age =>
      db
        .select({ username: u.username, spending: c.spending })
        .from(u)
        .innerJoin(c, eq(c.userId, u.id))
        .where(and(gt(u.age, age), eq(u.isActive, true)))
        .orderBy(desc(c.id))
        .limit(10)
        .toSQL(),
    nested: count =>
      db.query.u.findMany({
        columns: { id: true, username: true },
        with: { purchases: { columns: { id: true, spending: true }, orderBy: { id: 'asc' } } },
        where: { id: { lte: count } },
        orderBy: { id: 'asc' },
      }),
    insert: users => db.insert(fresh).values(users),
    transaction: id =>
      db.transaction(async tx => {
        const [user] = await tx.select({ age: u.age }).from(u).where(eq(u.id, id))
        await tx.update(c).set({ spending: user?.age }).where(eq(c.id, id))
        return user?.age
      }),
  }
}
