// One plain table, for the tests of transactions and connections.
import { column, type Database, Model, pg, type Runner, sql } from 'tusq'
import { expect } from 'vitest'
import { gate } from './helpers.js'

export class Entry extends Model('entry') {
  id = column(pg.int4).primaryKey()
  note = column(pg.text).default('none')
}

export const ledgerSql = `create table entry (id int primary key, note text not null default 'none');`

export const add = (id: number) => sql.insert(Entry).values({ id })

export const entryIds = sql
  .select(Entry)
  .cols(e => e.id)
  .orderBy(e => e.id)

export const backendPid = sql`select pg_backend_pid()`.rows({ pid: pg.int4 })

export function countBackends(db: Runner, condition: string): Promise<number> {
  const query = sql`
    select count(*) from pg_stat_activity
    where datname = current_database() and pid <> pg_backend_pid() and ${sql.unsafe(condition)}`
  return db.one(query.rows({ n: pg.int8AsNumber }), { primary: true }).then(row => row.n)
}

/** Every connection of the pool can be held at once, and none is left in a transaction. */
export async function expectPoolWhole(db: Database, size: number): Promise<void> {
  const everyone = gate()
  const pids = new Set<number>()
  const holders = Array.from({ length: size }, () =>
    db.transaction(async tx => {
      if (pids.add((await tx.one(backendPid)).pid).size === size) everyone.open()
      await everyone.opened
    }),
  )
  await Promise.all(holders)
  await expect.poll(() => countBackends(db, `state like 'idle in transaction%'`)).toBe(0)
}
