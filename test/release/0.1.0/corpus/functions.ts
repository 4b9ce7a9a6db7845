import { fn, pg, sql } from 'tusq'
import { moment, selecting } from './entries.js'

const search = () => fn.websearchToTsquery('simple', 'owl -barn')

export const functions = selecting({
  conditionals: m => [
    fn.coalesce(m.maybe, m.code, '?'),
    fn.nullif(m.i4, 0),
    fn.greatest(m.i4, m.i2, 1),
    fn.least(m.date, '2020-01-01'),
  ],
  rounding: m => [
    fn.round(m.dec),
    fn.round(m.dec, 2),
    fn.round(m.f8, 1),
    fn.round(m.i4, 1),
    fn.floor(m.f8),
    fn.floor(m.i4),
    fn.ceil(m.dec),
  ],
  numbers: m => [fn.abs(m.i4), fn.sqrt(m.dec), fn.power(m.i4, 2), fn.random()],
  'letter case': m => [fn.upper(m.str), fn.lower('ABC'), fn.initcap(m.code)],
  'parts of text': m => [
    fn.substr(m.str, 2),
    fn.substr(m.str, 2, m.i2),
    fn.left(m.str, 1),
    fn.right(m.str, 1),
    fn.splitPart(m.str, ',', 2),
  ],
  'measures of text': m => [fn.length(m.str), fn.strpos(m.str, 'x'), fn.md5(m.str)],
  'trim and pad': m => [
    fn.trim(m.str),
    fn.ltrim(m.str, '0'),
    fn.rtrim(m.str),
    fn.lpad(m.str, 5, '0'),
    fn.rpad(m.str, 5),
  ],
  replace: m => [
    fn.replace(m.str, 'a', 'b'),
    fn.regexpReplace(m.str, 'a+', ''),
    fn.regexpReplace(m.str, 'a', 'b', 'gi'),
  ],
  concat: m => [fn.concat(m.str, '#', m.i4), fn.concatWs(' ', m.str, m.maybe, 'x')],
  generators: () => [fn.now(), fn.clockTimestamp(), fn.currentDate(), fn.genRandomUuid()],
  dateTrunc: m => [
    fn.dateTrunc('week', m.instant),
    fn.dateTrunc('day', m.instant, 'Europe/Oslo'),
    fn.dateTrunc('year', m.date),
    fn.dateTrunc('hour', m.wall),
  ],
  extract: m => [
    fn.extract('year', m.date),
    fn.extract('epoch', m.period),
    fn.extract('second', m.instant),
    fn.extract('isodow', m.wall),
  ],
  'time conversions': m => [
    fn.age(m.instant),
    fn.age(m.instant, moment),
    fn.toChar(m.instant, 'YYYY'),
    fn.toChar(m.dec, '9.9'),
    fn.toTimestamp(1.5),
  ],
  arrays: m => [
    fn.array(m.str, 'x'),
    fn.cardinality(m.strs),
    fn.arrayLength(m.nums),
    fn.arrayLength(m.nums, 2),
    fn.arrayPosition(m.codes, 'x'),
    fn.arrayToString(m.strs, ','),
  ],
  'building jsonb': m => [
    fn.jsonbBuildObject({ n: m.i4, "o'clock": m.time }),
    fn.jsonbBuildArray(m.str, m.flag),
    fn.toJsonb(m.strs),
  ],
  'inspecting jsonb': m => [fn.jsonbArrayLength(m.jsonb.get('list')), fn.jsonbTypeof(m.jsonb)],
  jsonpath: m => [
    fn.jsonbPathExists(m.jsonb, '$.b'),
    fn.jsonbPathQueryFirst(m.jsonb, '$.b ? (@ > $n)', { n: 1 }),
    fn.jsonbPathQueryArray(m.jsonb, '$.*'),
  ],
  'number ranges': m => [
    fn.int4range(m.i2, 9, '[]'),
    fn.int8range(null, m.i8),
    fn.numrange(0, m.dec),
    fn.multirange(m.range, m.range),
  ],
  'time ranges': m => [
    fn.daterange(m.date, null),
    fn.tsrange(m.wall, moment),
    fn.tstzrange(moment, m.instant, '()'),
  ],
  'range bounds': m => [
    fn.lower(m.range),
    fn.upper(m.ranges),
    fn.isEmpty(m.range),
    fn.lowerInc(m.range),
    fn.upperInc(m.range),
    fn.lowerInf(m.range),
    fn.upperInf(m.range),
  ],
  'text search': m => [
    fn.toTsvector('english', m.str),
    fn.toTsquery('simple', 'a & b'),
    fn.plaintoTsquery('simple', m.str),
    fn.phrasetoTsquery('simple', 'a b'),
    fn.setweight(m.vector, 'B'),
  ],
  'text search results': m => [
    fn.tsRank(m.vector, search()),
    fn.tsRankCd(m.vector, search()),
    fn.tsHeadline('simple', m.str, search(), 'MaxWords=40'),
  ],

  count: m => [
    fn.count(),
    fn.count(m.maybe),
    fn.count(m.str).distinct(),
    fn.count().filter(m.flag).filter(m.i4.gt(1)),
  ],
  sum: m => [
    fn.sum(m.i4),
    fn.sum(m.i8),
    fn.sum(m.dec),
    fn.sum(m.f4),
    fn.sum(m.period),
    fn.sum(m.i2).plus(1),
  ],
  statistics: m => [
    fn.avg(m.i4),
    fn.avg(m.f8),
    fn.min(m.genre),
    fn.max(m.instant),
    fn.stddev(m.i4),
    fn.variance(m.dec),
  ],
  'other aggregates': m => [
    fn.boolAnd(m.flag),
    fn.boolOr(m.i4.gt(0)),
    fn.rangeAgg(m.range),
    fn.jsonbObjectAgg(m.str, m.i4),
  ],
  'ordered aggregates': m => [
    fn.stringAgg(m.str, ',').orderBy([m.i4.desc(), m.str]),
    fn.arrayAgg(m.i4.plus(1)).distinct().orderBy(m.i4.plus(1)),
    fn.jsonbAgg(m.jsonb).orderBy(m.i4).filter(m.flag),
  ],
  'within group': m => [
    fn.percentileCont(0.5).withinGroup(m.f8),
    fn.percentileDisc(0.9).withinGroup(m.str, 'desc').filter(m.flag),
    fn.mode().withinGroup(m.i4),
  ],

  ranking: m => [
    fn.rowNumber().over(),
    fn.rank().over({ orderBy: m.i4 }),
    fn.denseRank().over({ partitionBy: [m.str, m.flag], orderBy: m.i4.desc() }),
  ],
  distribution: m => [
    fn.percentRank().over(),
    fn.cumeDist().over(),
    fn.ntile(4).over({ partitionBy: m.str }),
  ],
  neighbours: m => [
    fn.lag(m.i4).over(),
    fn.lead(m.i4, 2, 0).over(),
    fn.firstValue(m.str).over(),
    fn.lastValue(m.str).over(),
    fn.nthValue(m.str, 2).over(),
  ],
  'rows frame': m => [
    fn
      .sum(m.i4)
      .filter(m.flag)
      .over({ rows: [{ preceding: 1 }, { following: 2 }], exclude: 'current row' }),
  ],
  'range frame': m => [
    fn.count().over({ orderBy: m.instant, range: [{ preceding: '1 day' }, 'current row'] }),
    fn.count().over({ orderBy: m.i4, range: ['current row', { following: 5 }], exclude: 'group' }),
  ],
  'groups frame': m => [
    fn.count().over({
      orderBy: m.i4,
      groups: ['unbounded preceding', 'unbounded following'],
      exclude: 'ties',
    }),
  ],

  'declared function': m => [
    sql.function('reverse', [pg.text], pg.text)(m.str),
    sql.function(['App', 'score'], [pg.int4, pg.text.optional()], pg.float8)(1),
  ],
  'declared operator': m => [
    sql.operator('#', [pg.int4, pg.int4], pg.int4)(m.i4.plus(1), 2).times(3),
  ],
  'declared aggregate': m => [sql.aggregate('bit_and', [pg.int4], pg.int4)(m.i4).filter(m.flag)],
  'typed values': () => [
    sql.value(1, pg.int2),
    sql.value(null, pg.date.nullable()),
    sql.value(null, pg.jsonb()),
    sql.value('abc', pg.varchar(2)),
    sql.value([[1]], pg.array(pg.array(pg.int4))),
    sql.value('crime', pg.enum('genre', ['crime'])),
  ],
  'system columns': m => [
    sql.system(m).ctid,
    sql.system(m).xmin,
    sql.system(m).xmax,
    sql.system(m).tableoid,
  ],
})
