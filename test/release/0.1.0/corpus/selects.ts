import { exists, fn, opt, or, pg, sql } from 'tusq'
import { type Entries, moment } from './entries.js'
import { Author, Bestseller, Book, Copy, Mix, Odd } from './models.js'

const authors = sql.select(Author)
const books = sql.select(Book)
const a = sql.select({ a: Author })
const m = sql.select({ m: Mix })
const ids = authors.cols(a => ({ id: a.id }))
const writers = books.cols(b => ({ id: b.authorId }))
const booksOf = (author: Author) => books.where(b => b.authorId.eq(author.id))
const wrote = ({ a, b }: { a: Author; b: Book }) => b.authorId.eq(a.id)

function countUp(distinct: boolean) {
  const start = sql.select().cols(() => ({ n: sql.value(1, pg.int4) }))
  return sql.recursive(
    'up',
    start,
    up =>
      sql
        .select(up)
        .cols(r => ({ n: r.n.plus(1) }))
        .where(r => r.n.lt(5)),
    { distinct },
  )
}

export const selects: Entries = {
  'whole rows': () => authors,
  'quoted names': () => sql.select(Odd),
  'a view': () => sql.select(Bestseller),
  'a table of another schema': () => sql.select(Copy).where(c => c.state.in(['new'])),
  'no table': () => sql.select().cols(() => fn.now()),
  'several tables': () => sql.select({ a: Author, b: Book }).where(wrote),
  count: () => sql.count(Book).where(b => b.genre.isNull()),
  'shaped columns': () => authors.cols(a => ({ id: a.id, more: { pair: [a.name, a.id] } })),
  map: () => ids.map(row => row.id),
  where: () =>
    authors.where(a => [a.isLiving, or(a.id.eq(1), a.id.eq(2))]).where(a => a.bornIn.gt(1900)),
  'where of nothing': () => ids.where(() => []),
  whereOpt: () =>
    ids.whereOpt(a => [opt('Jo', name => a.name.eq(name)), opt(undefined, () => a.isLiving)]),
  distinct: () => writers.distinct(),
  distinctOn: () => writers.distinctOn(b => [b.authorId, b.genre]).orderBy(b => b.authorId),
  orderBy: () =>
    ids
      .orderBy(a => [a.name, a.id.asc(), a.bornIn.desc().nullsLast()])
      .orderBy(a => a.bornIn.asc().nullsFirst()),
  'limit and offset': () => ids.limit(10).offset(20),
  'offset alone': () => ids.offset(0),
  'groupBy and having': () =>
    books
      .cols(b => [b.genre, fn.count()])
      .groupBy(b => b.genre)
      .having(b => fn.sum(b.price).gt(10))
      .orderBy(() => fn.count().desc()),
  'groupBy with a parameter': () =>
    books
      .cols(b => b.price.plus(1))
      .groupBy(b => b.price.plus(1))
      .orderBy(b => b.price.plus(1)),
  rollup: () =>
    books
      .groupByRollup(b => [b.genre, b.authorId])
      .cols(b => [b.genre, fn.grouping(b.genre, b.authorId)]),
  cube: () => books.groupByCube(b => [b.genre, b.authorId]).cols(() => fn.count()),
  'grouping sets': () =>
    books.groupBySets(b => [[b.genre, b.authorId], [b.genre], []]).cols(b => b.genre),
  forUpdate: () => a.forUpdate({ of: ['a'], skipLocked: true }),
  forNoKeyUpdate: () => ids.limit(1).forNoKeyUpdate(),
  forShare: () => ids.forShare({ nowait: true }),
  forKeyShare: () => ids.forKeyShare(),
  withSchema: () =>
    books.where(b => [b.genre.in(['crime']), exists(sql.select(Copy))]).withSchema('tenant 1'),

  join: () => a.join({ b: Book }, wrote),
  leftJoin: () => a.leftJoin({ b: Book }, wrote),
  rightJoin: () => a.rightJoin({ b: Book }, wrote).cols(({ a, b }) => [a.name, b.title]),
  fullJoin: () => a.fullJoin({ b: Book }, wrote).cols(({ a, b }) => [a.name, b.title]),
  crossJoin: () => a.crossJoin({ other: Author }).cols(({ other }) => other.id),
  'left join of a nullable row': () =>
    a
      .leftJoin({ g: books.cols(b => ({ genre: b.genre })) }, ({ a }) => a.isLiving)
      .cols(({ g }) => g),
  'left join of a nullable model': () =>
    a.leftJoin({ s: Bestseller }, ({ a, s }) => s.title.eq(a.name)).cols(({ s }) => s),
  joinLateral: () =>
    a
      .joinLateral(
        ({ a }) => ({ b: booksOf(a).limit(2) }),
        ({ b }) => b.price.gt(1),
      )
      .cols(({ b }) => b.title),
  leftJoinLateral: () =>
    a.leftJoinLateral(({ a }) => ({ b: booksOf(a).limit(1) })).cols(({ b }) => b.title),
  crossJoinLateral: () =>
    a.crossJoinLateral(({ a }) => ({ alias: fn.unnest(a.aliases) })).cols(({ alias }) => alias),

  'from a subquery': () => sql.select(ids.limit(5)).where(row => row.id.gt(1)),
  'from a subquery of one value': () => sql.select(authors.cols(a => a.name)),
  'from a subquery of nested shapes': () =>
    sql.select(authors.cols(a => ({ x: { id: a.id }, y: [a.id, a.name] }))),
  'scalar subquery': () =>
    authors.cols(a =>
      booksOf(a)
        .cols(b => fn.max(b.price))
        .scalar(),
    ),
  'scalar count': () =>
    ids.where(a =>
      sql
        .count(Book)
        .where(b => b.authorId.eq(a.id))
        .scalar()
        .gt(2),
    ),
  'subquery of the same table': () =>
    ids.where(a => exists(authors.where(other => other.bornIn.eq(a.bornIn)))),
  values: () =>
    sql.select(
      sql.values({ id: pg.int4, at: pg.timestamptz.nullable() }, [
        { id: 1, at: moment },
        { id: 2, at: null },
      ]),
    ),
  'values with arrays': () =>
    sql.select({ v: sql.values({ list: pg.array(pg.text) }, [{ list: ['x'] }]) }),
  'series of numbers': () => sql.select(fn.generateSeries(1, 9, 2)),
  'series of times': () =>
    sql.select({ d: fn.generateSeries(moment, fn.now(), '1 day').withOrdinality() }),
  'unnest of several': () =>
    m
      .crossJoinLateral(({ m }) => ({ u: fn.unnest({ s: m.strs, n: m.nums }).withOrdinality() }))
      .cols(({ u }) => u),
  'jsonb elements': () =>
    m
      .crossJoinLateral(({ m }) => ({ e: fn.jsonbArrayElements(m.jsonb.get('list')) }))
      .crossJoinLateral(({ m }) => ({ t: fn.jsonbArrayElementsText(m.jsonb.get('list')) }))
      .cols(({ e, t }) => [e, t]),
  'jsonb pairs': () =>
    m
      .crossJoinLateral(({ m }) => ({ e: fn.jsonbEach(m.jsonb) }))
      .crossJoinLateral(({ m }) => ({ t: fn.jsonbEachText(m.jsonb) }))
      .cols(({ e, t }) => [e, t]),
  'jsonb path query': () =>
    m.crossJoinLateral(({ m }) => ({ q: fn.jsonbPathQuery(m.jsonb, '$.*') })).cols(({ q }) => q),

  with: () => sql.select(sql.with('ids', ids)),
  'with materialized': () =>
    sql.select({
      x: sql.with('kept', ids, { materialized: true }),
      y: sql.with('inlined', ids, { materialized: false }),
    }),
  'with of a with': () =>
    sql.select(sql.with('second', sql.select(sql.with('first', ids)).limit(1))),
  'with in a subquery': () =>
    ids.where(a => a.id.in(sql.select(sql.with('w', writers)).cols(w => w.id))),
  'with that nothing reads': () => ids.with(sql.with('gone', sql.delete(Book).allRows())),
  recursive: () => sql.select(countUp(false)),
  'recursive distinct': () => sql.select(countUp(true)),

  union: () => ids.union(writers).unionAll(ids),
  intersect: () => ids.intersect(writers).intersectAll(ids),
  except: () => ids.except(writers).exceptAll(ids),
  'mixed set operations': () => ids.union(writers).intersect(ids.except(writers)),
  'clauses around a set operation': () =>
    ids
      .orderBy(a => a.name)
      .limit(1)
      .unionAll(writers)
      .orderBy(row => row.id.desc())
      .limit(2),
  'filter of a set operation': () => ids.union(writers).where(row => row.id.gt(1)),

  nested: () => authors.cols(a => booksOf(a).nested()),
  'nested in order': () =>
    authors.cols(a =>
      booksOf(a)
        .cols(b => b.title)
        .orderBy(b => b.price.desc())
        .limit(3)
        .nested(),
    ),
  nestedOne: () =>
    authors.cols(a =>
      booksOf(a)
        .orderBy(b => b.addedAt)
        .nestedOne(),
    ),
  'nested twice': () =>
    authors.cols(a =>
      booksOf(a)
        .cols(b => ({
          id: b.id,
          copies: sql
            .select(Copy)
            .where(c => c.bookId.eq(b.id))
            .nested(),
        }))
        .nested(),
    ),
  'nested groups': () =>
    authors.cols(a =>
      booksOf(a)
        .cols(b => [b.genre, fn.count()])
        .groupBy(b => b.genre)
        .nested(),
    ),
  'nested of each type': () => sql.select().cols(() => sql.select(Mix).nested()),
  json: () => books.orderBy(b => b.id).json(),
  'json of each type': () => sql.select(Mix).json(),
  'json of nested rows': () =>
    authors
      .cols(a => ({
        name: a.name,
        books: booksOf(a)
          .cols(b => [b.id, b.title])
          .nested(),
      }))
      .json(),
  jsonOne: () => ids.jsonOne(),
  page: () =>
    ids
      .where(a => a.isLiving)
      .orderBy(a => a.name)
      .page({ limit: 10, offset: 30 }),
  'page of distinct rows': () =>
    writers
      .distinct()
      .orderBy(b => b.authorId)
      .page({ limit: 10 }),
}
