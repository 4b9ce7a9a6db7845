import { fn, opt, pg, sql } from 'tusq'
import { type Entries, moment } from './entries.js'
import { Author, Book, Mix } from './models.js'

const search = () =>
  sql.cache({ name: pg.text.optional(), ids: pg.array(pg.int4), limit: pg.int4 }, p =>
    sql
      .select(Author)
      .cols(a => a.id)
      .whereOpt(a => [opt(p.name, name => a.name.contains(name))])
      .where(a => a.id.in(p.ids))
      .limit(p.limit)
      .offset(p.limit),
  )

const edit = () =>
  sql.cache(
    { id: pg.int4, name: pg.text.optional(), bornIn: pg.int2.nullable().optional() },
    ({ id, ...changes }) =>
      sql
        .update(Author)
        .set(changes)
        .where(a => a.id.eq(id)),
  )

export const cached: Entries = {
  'without arguments': search,
  'with all arguments': () => search()({ name: '5%', ids: [1, 2], limit: 3 }),
  'without an optional argument': () => search()({ ids: [], limit: 3 }),
  update: () => edit()({ id: 1, bornIn: null }),
  insert: () =>
    sql.cache({ name: pg.text }, p =>
      sql
        .insert(Author)
        .values(p)
        .onConflict(a => a.name)
        .doUpdate(p)
        .returning(a => a.id),
    ),
  delete: () =>
    sql.cache({ at: pg.timestamptz }, p => sql.delete(Book).where(b => b.addedAt.lt(p.at)))({
      at: moment,
    }),
  nested: () =>
    sql.cache({ n: pg.int4 }, p =>
      sql.select(Author).cols(a =>
        sql
          .select(Book)
          .cols(b => b.id)
          .where(b => b.authorId.eq(a.id))
          .limit(p.n)
          .nested(),
      ),
    ),
  page: () =>
    sql.cache({ limit: pg.int4, offset: pg.int4 }, p =>
      sql
        .select(Author)
        .orderBy(a => a.id)
        .page(p),
    ),
  raw: () => sql.cache({ n: pg.int4 }, p => sql`select ${p.n} + ${1}`.rows({ sum: pg.int4 })),
  operands: () =>
    sql.cache(
      { n: pg.int4, s: pg.text, list: pg.array(pg.text), span: pg.interval, doc: pg.jsonb() },
      p =>
        sql
          .select({ m: Mix })
          .cols(({ m }) => [
            p.n,
            m.i2.eq(p.n),
            m.i8.plus(p.n),
            m.str.startsWith(p.s),
            m.maybe.isDistinctFrom(p.s),
            m.codes.has(p.s),
            m.codes.overlaps(p.list),
            m.instant.plus(p.span),
            m.jsonb.contains(p.doc),
            m.range.has(p.n),
            fn.coalesce(m.maybe, p.s),
            fn.left(p.s, p.n),
          ]),
    ),
}
