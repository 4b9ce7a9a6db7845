// A first look, on an in-memory database. Run it with `npm start`.
import { column, fn, Model, pg, type Query, sql } from 'tusq'
import { connect } from 'tusq/pglite'
import { createStatements } from 'tusq/schema'

class Author extends Model('author') {
  id = column(pg.int4).primaryKey().identity()
  name = column(pg.text).unique()
  country = column(pg.text).nullable()
}

class Book extends Model('book') {
  id = column(pg.int4).primaryKey().identity()
  authorId = column(pg.int4).references(() => Author)
  title = column(pg.text)
  year = column(pg.int4)
}

const db = connect()

async function show<Row>(title: string, query: Query<Row>): Promise<void> {
  const { sql, params } = query.render()
  console.log(`\n# ${title}\n${sql}\nparams:`, params)
  console.dir(await db.all(query), { depth: null })
}

console.log('Starting PGlite, which takes a few seconds...')
await db.batch(createStatements([Author, Book]))

await show(
  'Insert, and get the ids back',
  sql
    .insert(Author)
    .values([
      { name: 'Jane Austen', country: 'England' },
      { name: 'Homer', country: null },
    ])
    .returning(a => a.id),
)
await db.copyIn(Book, [
  { authorId: 1, title: 'Emma', year: 1815 },
  { authorId: 1, title: 'Persuasion', year: 1817 },
])

await show(
  'Join and group',
  sql
    .select({ a: Author })
    .leftJoin({ b: Book }, ({ a, b }) => b.authorId.eq(a.id))
    .cols(({ a, b }) => ({ name: a.name, books: fn.count(b.id), latest: fn.max(b.year) }))
    .groupBy(({ a }) => a.id)
    .orderBy(({ a }) => a.name),
)

const authorByName = sql.cache({ name: pg.text }, p =>
  sql
    .select(Author)
    .where(a => a.name.eq(p.name))
    .cols(a => ({
      name: a.name,
      books: sql
        .select(Book)
        .cols(b => ({ title: b.title, year: b.year }))
        .where(b => b.authorId.eq(a.id))
        .orderBy(b => b.year)
        .nested(),
    })),
)
await show('A cached statement with nested rows', authorByName({ name: 'Jane Austen' }))

await db.close()
