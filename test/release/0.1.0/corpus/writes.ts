import { fn, opt, pg, sql } from 'tusq'
import { type Entries, moment } from './entries.js'
import { Author, Book, Copy } from './models.js'

const jo = { name: 'Jo', bornIn: 1960 }
const insertJo = sql.insert(Author).values(jo)
const book = {
  authorId: 1,
  title: 'Owls',
  genre: 'crime',
  price: 5,
  addedAt: moment,
  facts: { pages: 9 },
} as const
const years = sql.values({ id: pg.int4, year: pg.int2 }, [{ id: 1, year: 1950 }])
const merge = sql.merge({ a: Author }).using({ y: years }, ({ a, y }) => a.id.eq(y.id))

export const writes: Entries = {
  insert: () => sql.insert(Book).values(book),
  'insert returning': () => insertJo.returning().map(row => row.id),
  'insert with keys in another order': () =>
    sql.insert(Author).values({ bornIn: null, name: 'Jo' }),
  'insert of expressions': () =>
    sql.insert(Author).values({ name: fn.upper('jo'), isLiving: sql.default }),
  'insert of a list': () =>
    sql
      .insert(Book)
      .values([book, { ...book, genre: null, facts: null }])
      .returning(b => b.id),
  'insert of a list with arrays': () => sql.insert(Author).values([{ ...jo, aliases: ['J'] }]),
  'insert of an uneven list': () => sql.insert(Author).values([jo, { name: 'Al' }]),
  'insert of a list with expressions': () =>
    sql.insert(Author).values([jo, { ...jo, name: fn.upper('al') }]),
  'insert of no rows': () => sql.insert(Author).values([]),
  'insert from a select': () =>
    sql.insert(Book).fromSelect(sql.select(Author).cols(a => ({ title: a.name, authorId: a.id }))),
  'insert where not exists': () => insertJo.whereNotExists(a => [a.name, a.bornIn]),
  'insert in another schema': () => sql.insert(Book).values([book]).withSchema('tenant'),
  'conflict of any kind': () => insertJo.onConflict().doNothing(),
  'conflict on a constraint': () =>
    insertJo.onConflict({ constraint: 'author_pkey' }).doUpdate({ bornIn: 1 }),
  'conflict on a partial index': () =>
    insertJo
      .onConflict(a => a.name)
      .where(a => [a.isLiving, a.name.ne("O'Hara")])
      .doNothing(),
  'upsert of a list': () =>
    sql
      .insert(Author)
      .values([jo])
      .onConflict(a => a.name)
      .doUpdate('bornIn', 'isLiving')
      .returning(a => a.id),
  'upsert with a condition': () =>
    insertJo
      .onConflict(a => a.name)
      .doUpdate((a, excluded) => ({ bornIn: fn.least(a.bornIn, excluded.bornIn) }))
      .where((a, excluded) => a.bornIn.isDistinctFrom(excluded.bornIn)),

  update: () =>
    sql
      .update(Author)
      .set({ isLiving: sql.default, bornIn: null, name: 'Al' })
      .where(a => a.id.eq(1)),
  'update of all rows': () =>
    sql
      .update(Book)
      .set(b => ({ price: b.price.times(2), title: undefined }))
      .allRows()
      .returning()
      .map(row => row.id),
  'update with optional filters': () =>
    sql
      .update(Copy)
      .set({ state: 'worn' })
      .whereOpt(c => [opt(1, n => c.number.eq(n))]),
  'update from': () =>
    sql
      .update({ a: Author })
      .from({ y: years })
      .set(({ y }) => ({ bornIn: y.year }))
      .where(({ a, y }) => a.id.eq(y.id))
      .returning(({ a, y }) => [a.name, y.year]),
  delete: () =>
    sql
      .delete(Book)
      .where(b => b.addedAt.lt(moment))
      .returning(b => b.title)
      .map(title => title.length),
  'delete of all rows': () => sql.delete(Book).allRows().withSchema('tenant'),
  'delete with optional filters': () =>
    sql.delete(Book).whereOpt(b => [opt(1n, id => b.id.eq(id))]),
  'delete using': () =>
    sql
      .delete({ b: Book })
      .using({ a: Author })
      .where(({ a, b }) => [a.id.eq(b.authorId), a.isLiving]),

  merge: () =>
    merge
      .whenMatched(({ y }) => y.year.lt(0))
      .delete()
      .whenMatched()
      .update(({ y }) => ({ bornIn: y.year }))
      .whenNotMatched()
      .insert(({ y }) => ({ name: '?', bornIn: y.year })),
  'merge that does nothing': () =>
    merge
      .whenMatched()
      .doNothing()
      .whenNotMatched(({ y }) => y.id.gt(9))
      .doNothing(),
  'merge by source': () =>
    merge
      .whenNotMatchedBySource(({ a }) => a.isLiving)
      .update({ isLiving: false })
      .returning(({ a }) => a.id)
      .map(String),

  'write as a source': () => sql.select(sql.with('added', insertJo.returning())).cols(a => a.id),
  'write with a write': () => sql.delete(Book).allRows().with(sql.with('added', insertJo)),
}
