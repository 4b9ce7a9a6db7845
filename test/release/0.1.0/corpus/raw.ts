import { pg, sql } from 'tusq'
import { type Entries, moment } from './entries.js'
import { Author, Copy } from './models.js'

export const raw: Entries = {
  values: () =>
    sql`select ${'a'}, ${1}, ${2n}, ${true}, ${moment}, ${new Uint8Array([1])}, ${null}, ${[1, 2]}`,
  names: () => sql`table ${Copy}; table ${sql.id('a "b"', 'c')} ${sql.unsafe('limit 1')}`,
  join: () =>
    sql`select ${sql.join([1, sql`now()`])} where ${sql.join([sql`true`, sql`false`], sql` or `)}`,
  'as an expression': () =>
    sql
      .count(Author)
      .where(a => [a.isLiving, sql`${a.id.plus(1)} * 2 > ${3} or false`.as(pg.bool)]),
  'around a select': () =>
    sql`explain ${sql
      .select(Author)
      .cols(a => a.id)
      .limit(1)}`,
  'as a source': () =>
    sql.select(sql`select ${1}::int4`.rows({ n: pg.int4 })).where(row => row.n.gt(0)),
  'in a with': () => sql.select(sql.with('one', sql`select 1`.rows({ n: pg.int4 }))),
  'of several lines': () =>
    sql`select 1 -- one
    + 2`.rows({ n: pg.int4 }),
}
