import postgres from 'postgres'
import { type Entrant, POOL_SIZE } from '../data.js'

export function raw(url: string): Entrant {
  const sql = postgres(url, { max: POOL_SIZE })
  const byKey = async (id: number) => {
    const rows = await sql`
      select id, username, email, age, is_active as "isActive", created from u where id = ${id}`
    return rows[0]
  }
  return {
    name: 'raw',
    byKey,
    byKeyCached: byKey,
    read: count => sql`
      select id, username, email, age, is_active as "isActive", created
      from u where id <= ${count} order by id`,
    nested: count => sql`
      select id, username, (
        select coalesce(json_agg(c), '[]')
        from (select id, spending from c where user_id = u.id order by id) c
      ) as purchases
      from u where id <= ${count} order by id`,
    insert: users => sql`
      insert into fresh (id, username, email, age, is_active, created)
      select * from unnest(
        ${users.map(user => user.id)}::int[],
        ${users.map(user => user.username)}::text[],
        ${users.map(user => user.email)}::text[],
        ${users.map(user => user.age)}::int[],
        ${users.map(user => user.isActive)}::bool[],
        ${users.map(user => user.created)}::timestamptz[])`,
    transaction: id =>
      sql.begin(async tx => {
        const [user] = await tx`select age from u where id = ${id}`
        await tx`update c set spending = ${user?.age} where id = ${id}`
        return user?.age
      }),
    close: () => sql.end(),
  }
}
