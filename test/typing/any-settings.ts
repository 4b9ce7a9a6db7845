// An application that must have the same types under any settings of the compiler. Without
// `strictNullChecks`, the compiler drops `null` and `undefined` from both sides of each comparison.
import { column, type Database, fn, type Insert, Model, opt, pg, type Row, sql } from 'tusq'
import { same } from './same.js'

export class Book extends Model('book') {
  id = column(pg.int4).primaryKey().identity()
  title = column(pg.text)
  year = column(pg.int4).nullable()
  meta = column(pg.jsonb<{ pages: number; isbn?: string }>()).nullable()
  slug = column(pg.text).generated(sql`lower(title)`)
}

type BookRow = {
  id: number
  title: string
  year: number | null
  meta: { pages: number; isbn?: string } | null
  slug: string
}

export const byTitle = sql.cache({ title: pg.text, year: pg.int4.optional() }, p =>
  sql.select(Book).whereOpt(b => [b.title.eq(p.title), opt(p.year, year => b.year.eq(year))]),
)

export async function results(db: Database, book: Row<Book>, draft: Insert<Book>) {
  same<BookRow>()(book)
  same<string>()(draft.title)
  same<BookRow[]>()(await db.all(byTitle({ title: 'Emma' })))

  const insert = sql.insert(Book).values([draft, { title: 'Emma', year: undefined, meta: null }])
  const update = sql.update(Book).set({ year: null, title: undefined }).allRows()
  same<BookRow>()(await db.one(insert.returning()))
  same<number[]>()(await db.all(update.returning(b => b.id)))
  same<[BookRow[], number]>()(await db.batch([insert.returning(), update]))

  const pairs = sql.select({ a: Book }).leftJoin({ b: Book }, ({ a, b }) => a.id.lt(b.id))
  same<{ a: BookRow; b: BookRow | null }>()(await db.one(pairs))
  const facts = sql.select(Book).cols(b => ({
    year: fn.coalesce(b.year, 0),
    pages: b.meta.get('pages'),
    size: fn.length(b.title),
    titles: sql
      .select(Book)
      .cols(other => other.title)
      .nested(),
  }))
  same<{ year: number; pages: number | null; size: number; titles: string[] }>()(
    await db.one(facts),
  )
}

export function misuses(db: Database) {
  // @ts-expect-error: the title is missing
  sql.insert(Book).values({ year: 1815 })
  // @ts-expect-error: not a number
  sql.insert(Book).values({ title: 'Emma', year: '1815' })
  // @ts-expect-error: a generated column
  sql.update(Book).set({ slug: 'emma' })
  // @ts-expect-error: no filter
  db.exec(sql.delete(Book))
  // @ts-expect-error: no rows
  db.all(sql.delete(Book).allRows())
  // @ts-expect-error: the title is missing
  byTitle()
}
