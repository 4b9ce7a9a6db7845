import { column, Model, pg, type Range, type Row } from 'tusq'

export class Typical extends Model('typical') {
  id = column(pg.int4).primaryKey()
  bool = column(pg.bool)
  int2 = column(pg.int2)
  int4 = column(pg.int4)
  int8 = column(pg.int8)
  int8AsNumber = column(pg.int8AsNumber)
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
  mood = column(pg.enum('mood', ['calm', 'it\'s "odd"']))
  timestamptz = column(pg.timestamptz)
  timestamp = column(pg.timestamp)
  timestamptzAsString = column(pg.timestamptzAsString)
  timestampAsString = column(pg.timestampAsString)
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

/** The forms that only a model's author can declare. */
export class Declared extends Model('declared', { schema: 'own' }) {
  id = column(pg.int4).primaryKey()
  url = column(
    pg.text.map(
      text => new URL(text),
      url => url.href,
    ),
  ).nullable()
  gaps = column(pg.array(pg.text.nullable())).nullable()
  grid = column(pg.array(pg.array(pg.int8))).nullable()
  moments = column(pg.array(pg.timestamptz)).nullable()
  blobs = column(pg.array(pg.bytea)).nullable()
  documents = column(pg.array(pg.jsonb())).nullable()
  document = column(pg.jsonb()).nullable()
}

function from<Bound>(lower: Bound | null, upper: Bound | null): Range<Bound> {
  return { lower, upper, lowerInclusive: lower !== null, upperInclusive: false, empty: false }
}

const empty = { ...from<never>(null, null), empty: true }
const noon = new Date('2021-06-01T12:00:00.125Z')
const later = new Date('2022-01-01T00:00:00Z')

const ordinary: Row<Typical> = {
  id: 1,
  bool: true,
  int2: 7,
  int4: 70_000,
  int8: 9_007_199_254_740_993n,
  int8AsNumber: 5_000_000_000,
  numeric: '12345678901234567890.1230',
  money: '9.90',
  float4: 0.1,
  float8: 0.1 + 0.2,
  text: 'It\'s "quoted", \\ and\ttabbed: größe 🦉',
  varchar: 'five!',
  char: 'a  ',
  citext: 'MiXed',
  uuid: '3f2c1a9e-7b64-4d05-9c11-0a5e8d2b6f47',
  inet: '192.0.2.1',
  cidr: '192.0.2.0/24',
  xml: '<a b="c">d &amp; e</a>',
  tsvector: "'barn':1 'owl':2A",
  tsquery: "'owl' & !'barn'",
  jsonpath: '$."a"[*]',
  bytea: new Uint8Array([0, 39, 92, 255]),
  mood: 'calm',
  timestamptz: noon,
  timestamp: noon,
  timestamptzAsString: '2021-06-01T12:00:00.123456Z',
  timestampAsString: '2021-06-01T12:00:00.123456',
  date: '2020-02-29',
  time: '08:30:00.000001',
  interval: 'P1Y2M3DT4H5M6.5S',
  json: { snake_case: [1, null, 'x'], camelCase: {} },
  jsonb: { a: { b: [true, 1.5] }, when: '2021-06-01T12:00:00Z' },
  texts: ['a,b', '{c}', 'NULL', '', '"\\'],
  int4range: from(1, 5),
  int8range: from(1n, 9_007_199_254_740_993n),
  numrange: { ...from('0.5', '1.50'), lowerInclusive: false, upperInclusive: true },
  daterange: from('2020-01-01', '2021-01-01'),
  tsrange: from(noon, later),
  tstzrange: from(noon, later),
  int4multirange: [from(1, 2), from(5, null)],
  int8multirange: [from(1n, 2n)],
  nummultirange: [from('0.1', '0.2')],
  datemultirange: [from('2020-01-01', '2020-02-01')],
  tsmultirange: [from(noon, later)],
  tstzmultirange: [from(null, noon), from(later, null)],
  point: '(1.5,2)',
}

const extreme: Row<Typical> = {
  ...ordinary,
  id: 2,
  bool: false,
  int2: -32_768,
  int4: 2_147_483_647,
  int8: -(2n ** 63n),
  int8AsNumber: Number.MAX_SAFE_INTEGER,
  numeric: 'NaN',
  float4: Number.NEGATIVE_INFINITY,
  float8: Number.NaN,
  text: '',
  inet: '2001:db8::1/64',
  bytea: new Uint8Array(),
  mood: 'it\'s "odd"',
  timestamptz: new Date(8.64e15),
  timestamp: new Date('-000043-03-15T12:00:00Z'),
  date: 'infinity',
  time: '24:00:00',
  interval: 'P-1DT2H',
  json: '{"a string":1}',
  jsonb: null,
  texts: [],
  int4range: empty,
  int8range: from<bigint>(null, null),
  tstzrange: from(new Date(-8.64e15), noon),
  int4multirange: [],
}

const filled: Row<Declared> = {
  id: 1,
  url: new URL('https://example.com/a?b=c'),
  gaps: [null, 'null'],
  grid: [
    [1n, 2n],
    [3n, 4n],
  ],
  moments: [noon],
  blobs: [new Uint8Array([1, 2])],
  documents: [[1], { a: '"' }, 'text'],
  document: [],
}

const absent: Row<Declared> = {
  id: 2,
  url: null,
  gaps: null,
  grid: null,
  moments: null,
  blobs: null,
  documents: null,
  document: null,
}

export const typicalRows = [ordinary, extreme]
export const declaredRows = [filled, absent]
