import { column, fn, type Insert, Model, pg, sql } from 'tusq'

export class Post extends Model('post') {
  id = column(pg.int4).primaryKey()
  title = column(pg.text)
  score = column(pg.numeric).nullable()
  views = column(pg.int8)
  postedAt = column(pg.timestamptzAsString)
  day = column(pg.date).nullable()
  state = column(pg.enum('post_state', ['draft', 'live']))
  isPinned = column(pg.bool)
  key = column(pg.uuid)
}

/** The same table, read as most users read a time. */
class DatedPost extends Model('post') {
  id = column(pg.int4).primaryKey()
  postedAt = column(pg.timestamptz)
}

export const postRows = ['owl', 'größe?>', 'owl', 'a "b"', '🦉', ''].map(
  (title, n): Insert<Post> => ({
    id: n + 1,
    title,
    score: n % 3 === 0 ? null : `${n % 2}.50`,
    views: 2n ** 53n + BigInt(n % 4),
    postedAt: `2021-06-01T12:00:00.00000${(n * 2) % 5}Z`,
    day: n < 2 ? null : `2021-06-0${9 - (n % 3)}`,
    state: n % 2 ? 'draft' : 'live',
    isPinned: n === 4,
    key: `${9 - n}0000000-0000-4000-8000-000000000000`,
  }),
)

const ids = sql.select(Post).cols(p => p.id)

export const orders = {
  'the primary key': ids,
  text: ids.orderBy(p => p.title),
  'int8, descending': ids.orderBy(p => p.views.desc()),
  uuid: ids.orderBy(p => p.key),
  microseconds: ids.orderBy(p => p.postedAt),
  'microseconds, as a Date': sql
    .select(DatedPost)
    .cols(p => p.id)
    .orderBy(p => p.postedAt.desc()),
  'nulls last': ids.orderBy(p => p.score),
  'nulls first': ids.orderBy(p => p.day.asc().nullsFirst()),
  'mixed directions': ids.orderBy(p => [p.isPinned.desc(), p.state, p.score.desc().nullsLast()]),
  expressions: ids.orderBy(p => [fn.length(p.title), p.views.mod(2).desc(), p.id.cast(pg.text)]),
  groups: sql
    .select(Post)
    .cols(p => p.title)
    .groupBy(p => p.title)
    .orderBy(p => [fn.count().desc(), p.title]),
  'a join': sql
    .select({ a: Post })
    .leftJoin({ b: Post }, ({ a, b }) => b.id.eq(a.id.plus(3)))
    .cols(({ a }) => a.id)
    .orderBy(({ a, b }) => [b.title.desc(), a.id]),
  'a subquery': sql
    .select(sql.select(Post))
    .cols(p => p.id)
    .orderBy(p => [p.title, p.id]),
}
