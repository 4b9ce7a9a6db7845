// With the Pagila models and queries, this stands for a library that is built on tusq: the compiler
// has to write a declaration for each of these.
import { column, fn, Model, pg, sql } from 'tusq'
import { connect } from 'tusq/pglite'

export class Post extends Model('post') {
  id = column(pg.int4).primaryKey().identity()
  title = column(pg.text).unique()
  mood = column(pg.enum('mood', ['calm', 'wild'])).nullable()
  tags = column(pg.array(pg.text)).default([])
  meta = column(pg.jsonb<{ likes: number }>()).nullable()
  open = column(pg.tstzrange).nullable()

  get card() {
    return { id: this.id, likes: this.meta.get('likes') }
  }

  isTagged(tag: string) {
    return this.tags.has(tag)
  }
}

export const db = connect()
export const url = pg.text.map(
  text => new URL(text),
  value => value.href,
)
export const joined = sql.select({ a: Post }).leftJoin({ b: Post }, ({ a, b }) => a.id.lt(b.id))
export const nested = sql.select(Post).cols(p => ({ ...p.card, all: joined.nested() }))
export const byId = sql.cache({ id: pg.int4, tag: pg.text.optional() }, p =>
  sql.select(Post).where(post => post.id.eq(p.id)),
)
export const bound = byId({ id: 1 })
export const page = (after?: string) => sql.select(Post).keyset({ limit: 10, after })
export const insert = sql.insert(Post).values({ title: '' })
export const upsert = insert.onConflict(p => p.title).doUpdate('tags')
export const unfiltered = sql.update(Post).set({ mood: null })
export const remove = sql.delete(Post).allRows().returning()
export const merge = sql.merge({ a: Post }).using({ b: Post }, ({ a, b }) => a.id.eq(b.id))
export const recent = sql.with('recent', sql.select(Post).limit(3))
export const raw = sql`select 1`.rows({ one: pg.int4 })
export const similarity = sql.function('similarity', [pg.text, pg.text], pg.float4)
export const posts = sql.channel('posts', pg.int4)
export const { coalesce, lag, mode, sum, upper } = fn
export const load = () => db.batch([nested, insert])
