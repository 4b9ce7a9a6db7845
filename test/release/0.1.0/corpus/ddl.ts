import { column, Model, type ModelClass, pg } from 'tusq'
import { createStatements } from 'tusq/schema'
import { type Entries, moment } from './entries.js'
import { Author, Bestseller, Book, Copy, Mix, Odd } from './models.js'

class Rest extends Model('rest') {
  safe = column(pg.int8AsNumber).default(-1)
  mail = column(pg.citext)
  host = column(pg.inet)
  network = column(pg.cidr)
  page = column(pg.xml)
  query = column(pg.tsquery)
  path = column(pg.jsonpath)
  exactInstant = column(pg.timestamptzAsString)
  exactWall = column(pg.timestampAsString)
  longs = column(pg.int8range)
  decimals = column(pg.numrange)
  dates = column(pg.daterange)
  walls = column(pg.tsrange)
  instants = column(pg.tstzrange)
  manyLongs = column(pg.int8multirange)
  manyDecimals = column(pg.nummultirange)
  manyDates = column(pg.datemultirange)
  manyWalls = column(pg.tsmultirange)
  manyInstants = column(pg.tstzmultirange)
  embedding = column(pg.custom('vector', { schema: 'ext', modifiers: [3] }))
  mapped = column(pg.text.map(Number, String)).default(7)
  since = column(pg.timestamptz).default(moment)
  options = column(pg.jsonb()).default({ path: 'a\\b' })
}

class Hen extends Model('hen') {
  id = column(pg.int4).primaryKey()
  eggId = column(pg.int4)
    .nullable()
    .references((): ModelClass => Egg)
}

class Egg extends Model('egg') {
  id = column(pg.int4).primaryKey()
  henId = column(pg.int4).references((): ModelClass => Hen)
}

function script(...models: ModelClass[]): string {
  return createStatements(models)
    .map(statement => `${statement.render().sql};`)
    .join('\n')
}

export const ddl: Entries = {
  'keys, defaults and enums': () => script(Copy, Book, Author, Bestseller),
  'quoted names': () => script(Odd),
  'common types': () => script(Mix),
  'other types': () => script(Rest),
  'a circle of references': () => script(Hen, Egg),
}
