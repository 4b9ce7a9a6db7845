import { column, type Database, Model, pg, sql } from 'tusq'
import { connect } from 'tusq/postgres'
import { type Entrant, POOL_SIZE } from '../data.js'

function usersIn(table: string) {
  return class extends Model(table) {
    id = column(pg.int4).primaryKey()
    username = column(pg.text)
    email = column(pg.text)
    age = column(pg.int4)
    isActive = column(pg.bool)
    created = column(pg.timestamptz)
  }
}

export const U = usersIn('u')
export const Fresh = usersIn('fresh')

export class C extends Model('c') {
  id = column(pg.int4).primaryKey()
  userId = column(pg.int4)
  spending = column(pg.int4)
}

export function tusq(url: string): Entrant {
  return tusqOn(connect(url, { max: POOL_SIZE }))
}

export function tusqOn(db: Database): Entrant {
  const byId = sql.cache({ id: pg.int4 }, p => sql.select(U).where(u => u.id.eq(p.id)))
  const upTo = (count: number) =>
    sql
      .select(U)
      .where(u => u.id.lte(count))
      .orderBy(u => u.id)
  return {
    name: 'tusq',
    build: age =>
      sql
        .select(U)
        .cols(u => ({ id: u.id, username: u.username }))
        .where(u => [u.age.gt(age), u.isActive.eq(true)])
        .orderBy(u => u.id.desc())
        .limit(10)
        .render(),
    buildJoin: age =>
      sql
        .select({ u: U })
        .join({ c: C }, ({ u, c }) => c.userId.eq(u.id))
        .cols(({ u, c }) => ({ username: u.username, spending: c.spending }))
        .where(({ u }) => [u.age.gt(age), u.isActive.eq(true)])
        .orderBy(({ c }) => c.id.desc())
        .limit(10)
        .render(),
    byKey: id => db.maybeOne(sql.select(U).where(u => u.id.eq(id))),
    byKeyCached: id => db.maybeOne(byId({ id })),
    read: count => db.all(upTo(count)),
    nested: count =>
      db.all(
        upTo(count).cols(u => ({
          id: u.id,
          username: u.username,
          purchases: sql
            .select(C)
            .cols(c => ({ id: c.id, spending: c.spending }))
            .where(c => c.userId.eq(u.id))
            .orderBy(c => c.id)
            .nested(),
        })),
      ),
    insert: users => db.exec(sql.insert(Fresh).values(users)),
    copy: users => db.copyIn(Fresh, users),
    transaction: id =>
      db.transaction(async tx => {
        const age = await tx.one(
          sql
            .select(U)
            .cols(u => u.age)
            .where(u => u.id.eq(id)),
        )
        await tx.exec(
          sql
            .update(C)
            .set({ spending: age })
            .where(c => c.id.eq(id)),
        )
        return age
      }),
    close: () => db.close(),
  }
}
