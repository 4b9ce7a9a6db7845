import { type Compilable, Kysely, PostgresDialect } from 'kysely'
import { jsonArrayFrom } from 'kysely/helpers/postgres'
import pg from 'pg'
import { type Entrant, POOL_SIZE, type User } from '../data.js'

type UserTable = Omit<User, 'isActive'> & { is_active: boolean }

interface Tables {
  u: UserTable
  fresh: UserTable
  c: { id: number; user_id: number; spending: number }
}

function rendered(query: Compilable) {
  const { sql, parameters } = query.compile()
  return { sql, params: parameters }
}

export function kysely(url: string): Entrant {
  const pool = new pg.Pool({ connectionString: url, max: POOL_SIZE, idleTimeoutMillis: 0 })
  const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) })
  const users = () =>
    db
      .selectFrom('u')
      .select(['id', 'username', 'email', 'age', 'is_active as isActive', 'created'])
  return {
    name: 'Kysely',
    build: age =>
      rendered(
        db
          .selectFrom('u')
          .select(['id', 'username'])
          .where('age', '>', age)
          .where('is_active', '=', true)
          .orderBy('id', 'desc')
          .limit(10),
      ),
    buildJoin: age =>
      rendered(
        db
          .selectFrom('u')
          .innerJoin('c', 'c.user_id', 'u.id')
          .select(['u.username', 'c.spending'])
          .where('u.age', '>', age)
          .where('u.is_active', '=', true)
          .orderBy('c.id', 'desc')
          .limit(10),
      ),
    byKey: id => users().where('id', '=', id).executeTakeFirst(),
    read: count => users().where('id', '<=', count).orderBy('id').execute(),
    nested: count =>
      db
        .selectFrom('u')
        .select(eb => [
          'id',
          'username',
          jsonArrayFrom(
            eb
              .selectFrom('c')
              .select(['c.id', 'c.spending'])
              .whereRef('c.user_id', '=', 'u.id')
              .orderBy('c.id'),
          ).as('purchases'),
        ])
        .where('id', '<=', count)
        .orderBy('id')
        .execute(),
    insert: rows =>
      db
        .insertInto('fresh')
        .values(rows.map(({ isActive, ...rest }) => ({ ...rest, is_active: isActive })))
        .execute(),
    transaction: id =>
      db.transaction().execute(async tx => {
        const { age } = await tx
          .selectFrom('u')
          .select('age')
          .where('id', '=', id)
          .executeTakeFirstOrThrow()
        await tx.updateTable('c').set({ spending: age }).where('id', '=', id).execute()
        return age
      }),
    close: () => db.destroy(),
  }
}
