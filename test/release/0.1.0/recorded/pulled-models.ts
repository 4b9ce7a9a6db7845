import { column, fn, Model, type ModelClass, pg, sql } from 'tusq'

export const moodEnum = pg.enum('mood', ['calm', 'it\'s "odd"'])
export const postStateEnum = pg.enum('post_state', ['draft', 'live'])
export const sizeEnum = pg.enum('size', ['S', 'M', 'it\'s L'], { schema: 'shop' })

export class Post extends Model('post') {
  id = column(pg.int4).primaryKey()
  title = column(pg.text)
  score = column(pg.numeric).nullable()
  views = column(pg.int8)
  postedAt = column(pg.timestamptz)
  day = column(pg.date).nullable()
  state = column(postStateEnum)
  isPinned = column(pg.bool)
  key = column(pg.uuid)
}

export class Typical extends Model('typical') {
  id = column(pg.int4).primaryKey()
  bool = column(pg.bool)
  int2 = column(pg.int2)
  int4 = column(pg.int4)
  int8 = column(pg.int8)
  int8AsNumber = column(pg.int8)
  numeric = column(pg.numeric)
  money = column(pg.numeric.precision(6, 2))
  float4 = column(pg.float4)
  float8 = column(pg.float8)
  text = column(pg.text)
  varchar = column(pg.varchar(5))
  char = column(pg.char(3))
  citext = column(pg.citext)
  uuid = column(pg.uuid)
  inet = column(pg.inet)
  cidr = column(pg.cidr)
  xml = column(pg.xml)
  tsvector = column(pg.tsvector)
  tsquery = column(pg.tsquery)
  jsonpath = column(pg.jsonpath)
  bytea = column(pg.bytea)
  mood = column(moodEnum)
  timestamptz = column(pg.timestamptz)
  timestamp = column(pg.timestamp)
  timestamptzAsString = column(pg.timestamptz)
  timestampAsString = column(pg.timestamp)
  date = column(pg.date)
  time = column(pg.time)
  interval = column(pg.interval)
  json = column(pg.json())
  jsonb = column(pg.jsonb())
  texts = column(pg.array(pg.text))
  int4range = column(pg.int4range)
  int8range = column(pg.int8range)
  numrange = column(pg.numrange)
  daterange = column(pg.daterange)
  tsrange = column(pg.tsrange)
  tstzrange = column(pg.tstzrange)
  int4multirange = column(pg.int4multirange)
  int8multirange = column(pg.int8multirange)
  nummultirange = column(pg.nummultirange)
  datemultirange = column(pg.datemultirange)
  tsmultirange = column(pg.tsmultirange)
  tstzmultirange = column(pg.tstzmultirange)
  point = column(pg.custom('point'))
}

/** Who buys. *\/ Still a comment. */
export class Customer extends Model('customer', { schema: 'shop' }) {
  id = column(pg.int4).primaryKey().identity()
  email = column(pg.text).unique()
  fullName = column(pg.varchar(80), 'Full Name').nullable()
  class = column(pg.array(sizeEnum)).default(sql`'{M}'::shop.size[]`)
  invitedBy = column(pg.int4).nullable().references(() => Customer, 'id', { onDelete: 'set null' })
  joinedAt = column(pg.timestamptz).default(fn.now())
}

export class Line extends Model('line', { schema: 'shop', unique: [['orderNumber', 'size']], foreignKeys: [
  { columns: ['orderNumber', 'customerId'], references: (): ModelClass => Order, keys: ['number', 'customerId'] },
] }) {
  orderNumber = column(pg.int8)
  customerId = column(pg.int4)
  size = column(sizeEnum).default('M')
}

export class Order extends Model('order', { schema: 'shop', primaryKey: ['number', 'customerId'] }) {
  customerId = column(pg.int4).references(() => Customer, 'id', { onDelete: 'cascade' })
  number = column(pg.int8).identity({ always: true })
  net = column(pg.numeric.precision(8, 2)).default('0')
  gross = column(pg.numeric).nullable().generated(sql`(net * 1.25)`)
}

export class Spending extends Model('spending', { schema: 'shop', view: true }) {
  customerId = column(pg.int4).nullable()
  total = column(pg.numeric).nullable()
}

export class Visit extends Model('visit', { schema: 'shop' }) {
  day = column(pg.date)
  details = column(pg.jsonb()).nullable()
}
