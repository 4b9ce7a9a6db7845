// Every aggregate, window and set-returning function, with what it must give on the shop's rows.
import { fn, pg, type Query, sql } from 'tusq'
import { Order, User } from '../support/shop.js'

export const queryCases: {
  name: string
  query: Query<unknown>
  expected: unknown[]
  since: number
}[] = []

function check<Row>(name: string, query: Query<Row>, expected: NoInfer<Row>[], since = 15) {
  queryCases.push({ name, query, expected, since })
}

const users = sql.select(User)
const orders = sql.select(Order)
const nobody = users.where(u => u.id.lt(0))
const byId = users.orderBy(u => u.id)
const ann = sql.select({ u: User }).where(({ u }) => u.id.eq(1))
const bitOr = sql.aggregate('bit_or', [pg.int4], pg.int4)

check(
  'count',
  users.cols(u => [fn.count(), fn.count(u.city), fn.count(u.city).distinct()]),
  [[4, 3, 2]],
)
check(
  'count',
  users.cols(u => fn.count().filter(u.isActive).filter(u.age.gt(20)).plus(1)),
  [3],
)
check(
  'sum',
  users.cols(u => [fn.sum(u.age), fn.sum(u.age.cast(pg.int8)), fn.sum(u.age.cast(pg.float4))]),
  [[118, '118', 118]],
)
check(
  'sum',
  nobody.cols(u => [fn.count(), fn.sum(u.age), fn.max(u.age), fn.arrayAgg(u.id)]),
  [[0, null, null, null]],
)
check(
  'sum',
  orders.cols(o => [fn.sum(o.total), fn.sum(o.placedAt.minus(new Date('2024-03-01T12:00Z')))]),
  [['119.50', 'P32D']],
)
check(
  'avg',
  users.cols(u => [fn.avg(u.age), fn.avg(u.age.cast(pg.float4))]),
  [['29.5000000000000000', 29.5]],
)
check(
  'min',
  users.cols(u => [fn.min(u.age), fn.min(u.role)]),
  [[17, 'admin']],
)
check(
  'max',
  orders.cols(o => fn.max(o.placedAt)),
  [new Date('2024-04-01T12:00Z')],
)
check(
  'boolAnd',
  users.cols(u => fn.boolAnd(u.isActive)),
  [false],
)
check(
  'boolOr',
  users.cols(u => fn.boolOr(u.isActive)),
  [true],
)
check(
  'stringAgg',
  users.cols(u => fn.stringAgg(u.username, ',').orderBy([u.age.desc(), u.id])),
  ['cat,ann,dan,ben'],
)
check(
  'arrayAgg',
  users.cols(u => fn.arrayAgg(u.city).orderBy(u.id)),
  [['Oslo', null, 'Oslo', 'Rome']],
)
check(
  'arrayAgg',
  users.cols(u => fn.arrayAgg(u.age.plus(1)).distinct().orderBy(u.age.plus(1).desc())),
  [[42, 31, 18]],
)
check(
  'stddev',
  users.where(u => u.age.eq(30)).cols(u => fn.stddev(u.age)),
  [0],
)
check(
  'variance',
  users.where(u => u.id.lt(4)).cols(u => fn.variance(u.id)),
  [1],
)
check(
  'jsonbAgg',
  orders.cols(o => fn.jsonbAgg(fn.jsonbBuildObject({ id: o.id })).orderBy(o.id.desc())),
  [[{ id: 12 }, { id: 11 }, { id: 10 }]],
)
check(
  'jsonbObjectAgg',
  users.where(u => u.id.lt(3)).cols(u => fn.jsonbObjectAgg(u.username, u.city)),
  [{ ann: 'Oslo', ben: null }],
)
check(
  'rangeAgg',
  users.cols(u => fn.rangeAgg(fn.int4range(u.id, u.id, '[]'))),
  [[{ lower: 1, upper: 5, lowerInclusive: true, upperInclusive: false, empty: false }]],
)
check(
  'percentileCont',
  users.cols(u => fn.percentileCont(0.5).withinGroup(u.id)),
  [2.5],
)
check(
  'percentileDisc',
  users.cols(u => fn.percentileDisc(0.25).withinGroup(u.username, 'desc').filter(u.isActive)),
  ['dan'],
)
check(
  'mode',
  users.cols(u => fn.mode().withinGroup(u.age)),
  [30],
)
check(
  'aggregate',
  users.cols(u => bitOr(u.id).filter(u.id.ne(4))),
  [3],
)
check(
  'grouping',
  users
    .groupByRollup(u => u.role)
    .cols(u => [u.role, fn.grouping(u.role), fn.count()])
    .orderBy(u => u.role),
  [
    ['admin', 0, 1],
    ['member', 0, 3],
    [null, 1, 4],
  ],
)

check(
  'rowNumber',
  byId.cols(u => fn.rowNumber().over({ partitionBy: u.city, orderBy: u.id.desc() })),
  [2, 1, 1, 1],
)
check(
  'rank',
  byId.cols(u => fn.rank().over({ orderBy: u.age })),
  [2, 1, 4, 2],
)
check(
  'denseRank',
  byId.cols(u => fn.denseRank().over({ orderBy: u.age })),
  [2, 1, 3, 2],
)
check(
  'percentRank',
  byId.cols(u => fn.percentRank().over({ orderBy: u.isActive })),
  [1 / 3, 1 / 3, 0, 1 / 3],
)
check(
  'cumeDist',
  byId.cols(u => fn.cumeDist().over({ orderBy: u.age })),
  [0.75, 0.25, 1, 0.75],
)
check(
  'ntile',
  byId.cols(u => fn.ntile(2).over({ orderBy: u.id })),
  [1, 1, 2, 2],
)
check(
  'lag',
  byId.cols(u => fn.lag(u.age).over({ orderBy: u.id })),
  [null, 30, 17, 41],
)
check(
  'lead',
  byId.cols(u => fn.lead(u.age, 2, 0).over({ orderBy: u.id })),
  [41, 30, 0, 0],
)
check(
  'firstValue',
  byId.cols(u =>
    fn.firstValue(u.id).over({ orderBy: u.id, rows: [{ following: 1 }, 'unbounded following'] }),
  ),
  [2, 3, 4, null],
)
check(
  'lastValue',
  byId.cols(u =>
    fn.lastValue(u.age).over({ orderBy: u.age, groups: ['current row', { following: 1 }] }),
  ),
  [41, 30, 41, 41],
)
check(
  'nthValue',
  byId.cols(u => fn.nthValue(u.id, 2).over({ orderBy: u.id })),
  [null, 2, 2, 2],
)
check(
  'count',
  byId.cols(() => fn.count().over()),
  [4, 4, 4, 4],
)
check(
  'count',
  byId.cols(u =>
    fn
      .count()
      .over({ orderBy: u.age, range: [{ preceding: 11 }, 'current row'], exclude: 'current row' }),
  ),
  [1, 0, 2, 1],
)
check(
  'count',
  orders
    .orderBy(o => o.id)
    .cols(o =>
      fn.count().over({ orderBy: o.placedAt, range: [{ preceding: '2 days' }, 'current row'] }),
    ),
  [1, 2, 1],
)

const pairs = fn.unnest({
  id: sql.value([1, 2], pg.array(pg.int4)),
  name: sql.value(['a'], pg.array(pg.text)),
})
const object = sql.value({ a: 1, b: null }, pg.jsonb<Record<string, number | null>>())
const list = sql.value(['x', null], pg.jsonb<(string | null)[]>())

check('generateSeries', sql.select(fn.generateSeries(1, 7, 3)), [1, 4, 7])
check('generateSeries', sql.select(fn.generateSeries(sql.value(1n, pg.int8), 2)), [1n, 2n])
check(
  'generateSeries',
  sql.select(fn.generateSeries(new Date(0), new Date(1000), '1 second').withOrdinality()),
  [
    { value: new Date(0), ordinality: 1 },
    { value: new Date(1000), ordinality: 2 },
  ],
)
check(
  'unnest',
  ann.crossJoinLateral(({ u }) => ({ tag: fn.unnest(u.tags) })).cols(({ tag }) => tag),
  ['vip', 'new'],
)
check('unnest', sql.select(pairs), [
  { id: 1, name: 'a' },
  { id: 2, name: null },
])
check(
  'jsonbArrayElements',
  ann
    .crossJoinLateral(({ u }) => ({ r: fn.jsonbArrayElements(u.data.get('residents')) }))
    .cols(({ r }) => r.getText('name')),
  ['Ann', 'Al'],
)
check('jsonbArrayElementsText', sql.select(fn.jsonbArrayElementsText(list)), ['x', null])
check('jsonbEach', sql.select(fn.jsonbEach(object)), [
  { key: 'a', value: 1 },
  { key: 'b', value: null },
])
check('jsonbEachText', sql.select(fn.jsonbEachText(object).withOrdinality()), [
  { key: 'a', value: '1', ordinality: 1 },
  { key: 'b', value: null, ordinality: 2 },
])
check('jsonbPathQuery', sql.select(fn.jsonbPathQuery(object, '$.* ? (@ == $n)', { n: 1 })), [1])

const points = sql.select(fn.generateSeries(1, 4)).cols(x => ({ x, y: x.times(2).plus(1) }))
for (const [name, expected] of [
  ['corr', 1],
  ['covarPop', 2.5],
  ['covarSamp', 10 / 3],
  ['regrSlope', 2],
  ['regrIntercept', 1],
  ['regrR2', 1],
  ['regrAvgx', 2.5],
  ['regrAvgy', 6],
  ['regrSxx', 5],
  ['regrSyy', 20],
  ['regrSxy', 10],
  ['regrCount', 4],
] as const) {
  check(
    name,
    sql.select(points).cols(p => fn[name](p.y, p.x)),
    [expected],
  )
}
check(
  'varPop',
  sql.select(points).cols(p => fn.varPop(p.x)),
  [1.25],
)
check(
  'stddevPop',
  sql.select(points).cols(p => fn.stddevPop(p.x)),
  [Math.sqrt(1.25)],
)
check(
  'bitAnd',
  users.cols(u => fn.bitAnd(u.age.plus(1)).filter(u.isActive)),
  [18],
)
check(
  'bitOr',
  users.cols(u => fn.bitOr(u.id)),
  [7],
)
check(
  'bitXor',
  users.cols(u => fn.bitXor(u.id)),
  [4],
)
check(
  'anyValue',
  users.where(u => u.age.eq(30)).cols(u => fn.anyValue(u.age)),
  [30],
  16,
)
check(
  'jsonAgg',
  users.cols(u => fn.jsonAgg(u.city).orderBy(u.id)),
  [['Oslo', null, 'Oslo', 'Rome']],
)
check(
  'rangeIntersectAgg',
  users.cols(u => fn.upper(fn.rangeIntersectAgg(fn.int4range(0, u.age)))),
  [17],
)

check('jsonbObjectKeys', sql.select(fn.jsonbObjectKeys({ b: 1, a: 2 })), ['a', 'b'])
check(
  'generateSubscripts',
  ann.cols(({ u }) => fn.generateSubscripts(u.tags)),
  [1, 2],
)
check('regexpMatches', sql.select(fn.regexpMatches('a1 b', '([a-z])(\\d)?', 'g')), [
  ['a', '1'],
  ['b', null],
])
check(
  'regexpSplitToTable',
  ann.cols(({ u }) => fn.regexpSplitToTable(u.email, '[@.]')),
  ['ann', 'x', 'io'],
)
check('stringToTable', sql.select(fn.stringToTable('a,b', ',').withOrdinality()), [
  { value: 'a', ordinality: 1 },
  { value: 'b', ordinality: 2 },
])
check(
  'jsonbToRecordset',
  sql.select(
    fn.jsonbToRecordset([{ userId: 1, day: '2024-03-01' }, { userId: 2 }], {
      userId: pg.int8,
      day: pg.date.nullable(),
    }),
  ),
  [
    { userId: 1n, day: '2024-03-01' },
    { userId: 2n, day: null },
  ],
)
check(
  'jsonbToRecord',
  ann
    .crossJoinLateral(({ u }) => ({ r: fn.jsonbToRecord(u.data, { company: pg.text }) }))
    .cols(({ r }) => r.company),
  ['Acme'],
)
check(
  'unnest',
  ann.cols(({ u }) => [u.id, fn.unnest(u.tags).concat('!')]),
  [
    [1, 'vip!'],
    [1, 'new!'],
  ],
)
