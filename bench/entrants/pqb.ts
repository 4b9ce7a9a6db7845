import { createDb } from 'pqb/postgres-js'
import { type Entrant, POOL_SIZE } from '../data.js'

function rendered(query: object) {
  const { text, values } = query as { text: string; values: unknown[] }
  return { sql: text, params: values }
}

export function pqb(url: string): Entrant {
  const db = createDb({ databaseURL: url, max: POOL_SIZE })
  const usersIn = <Name extends string>(table: Name) =>
    db(table, t => ({
      id: t.integer().primaryKey(),
      username: t.text(),
      email: t.text(),
      age: t.integer(),
      isActive: t.name('is_active').boolean(),
      created: t.timestamp().asDate(),
    }))
  const u = usersIn('u')
  const fresh = usersIn('fresh')
  const c = db('c', t => ({
    id: t.integer().primaryKey(),
    userId: t.name('user_id').integer(),
    spending: t.integer(),
  }))
  const upTo = (count: number) => u.where({ id: { lte: count } }).order('id')
  return {
    name: 'pqb',
    build: age =>
      rendered(
        u
          .select('id', 'username')
          .where({ age: { gt: age }, isActive: true })
          .order({ id: 'DESC' })
          .limit(10)
          .toSQL(),
      ),
    buildJoin: age =>
      rendered(
        u
          .join(c, 'c.userId', 'u.id')
          .select('username', 'c.spending')
          .where({ age: { gt: age }, isActive: true })
          .order({ 'c.id': 'DESC' })
          .limit(10)
          .toSQL(),
      ),
    byKey: id => u.findOptional(id),
    read: upTo,
    nested: count =>
      upTo(count).select('id', 'username', {
        purchases: q =>
          c
            .select('id', 'spending')
            .where({ userId: q.ref('u.id') })
            .order('id'),
      }),
    insert: users => fresh.insertMany(users),
    transaction: id =>
      db.transaction(async () => {
        const age = await u.find(id).get('age')
        await c.where({ id }).update({ spending: age })
        return age
      }),
    close: () => db.close(),
  }
}
