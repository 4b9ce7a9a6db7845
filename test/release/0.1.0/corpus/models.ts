import { column, fn, Model, pg, sql } from 'tusq'

export const genre = pg.enum('genre', ['crime', "children's"])

export class Author extends Model('author') {
  id = column(pg.int4).primaryKey().identity()
  name = column(pg.text, 'full_name').unique()
  bornIn = column(pg.int2).nullable()
  isLiving = column(pg.bool).default(true)
  aliases = column(pg.array(pg.text)).default([])
}

export class Book extends Model('book') {
  id = column(pg.int8).primaryKey().identity({ always: true })
  authorId = column(pg.int4).references(() => Author, 'id', { onDelete: 'cascade' })
  title = column(pg.varchar(200))
  genre = column(genre).nullable()
  price = column(pg.numeric.precision(8, 2)).default('9.90')
  addedAt = column(pg.timestamptz).default(fn.now())
  facts = column(pg.jsonb<{ pages: number }>()).nullable()
}

export class Copy extends Model('copy', {
  schema: 'stock',
  primaryKey: ['number', 'bookId'],
  unique: [['shelf', 'place']],
  foreignKeys: [
    { columns: ['bookId'], references: () => Book, keys: ['id'], onUpdate: 'restrict' },
  ],
}) {
  bookId = column(pg.int8)
  number = column(pg.int4)
  shelf = column(pg.char(3)).default("a'b")
  place = column(pg.int4).default()
  state = column(pg.enum('state', ['new', 'worn'], { schema: 'stock' })).default('new')
  label = column(pg.text).generated(sql`shelf || number::text`)
}

export class Odd extends Model('Odd "table"') {
  select = column(pg.text, 'a "b".c')
  größe = column(pg.int4)
}

export class Bestseller extends Model('bestseller', { view: true }) {
  title = column(pg.text).nullable()
}

/** A column for each family of operators. */
export class Mix extends Model('mix') {
  i2 = column(pg.int2)
  i4 = column(pg.int4)
  i8 = column(pg.int8)
  dec = column(pg.numeric)
  f4 = column(pg.float4)
  f8 = column(pg.float8)
  flag = column(pg.bool)
  str = column(pg.text)
  code = column(pg.varchar(8))
  maybe = column(pg.text).nullable()
  genre = column(genre)
  uid = column(pg.uuid)
  bytes = column(pg.bytea)
  instant = column(pg.timestamptz)
  wall = column(pg.timestamp)
  date = column(pg.date)
  time = column(pg.time)
  period = column(pg.interval)
  strs = column(pg.array(pg.text))
  codes = column(pg.array(pg.varchar(8)))
  nums = column(pg.array(pg.int4)).nullable()
  jsonb = column(pg.jsonb<{ a: string; b?: number; list: { n: number }[] }>())
  json = column(pg.json<{ list: string[] }>())
  range = column(pg.int4range)
  ranges = column(pg.int4multirange)
  vector = column(pg.tsvector)
}
