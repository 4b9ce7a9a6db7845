import { and, exists, fn, not, or, pg, sql } from 'tusq'
import { moment, selecting } from './entries.js'
import { Author } from './models.js'

const ids = () => sql.select(Author).cols(a => a.id)
const teens = { lower: 13, upper: 20 }

export const operators = selecting({
  'null tests': m => [m.maybe.isNull(), m.maybe.isNotNull(), m.i4.plus(1).nullable().isNull()],
  cast: m => [m.i4.cast(pg.text), m.i4.plus(1).cast(pg.int8), m.str.cast(pg.varchar(3))],
  'cast with modifiers': m => [
    m.dec.cast(pg.numeric.precision(6, 2)),
    m.strs.cast(pg.array(pg.char(1))),
  ],
  comparisons: m => [m.i4.eq(1), m.i4.ne(2), m.i4.gt(3), m.i4.gte(4), m.i4.lt(5), m.i4.lte(6)],
  'comparisons of columns': m => [m.i2.eq(m.dec), m.str.lt(m.code), m.instant.gt(m.instant)],
  'comparisons of numbers': m => [
    m.i2.eq(1),
    m.i8.eq(2n),
    m.dec.eq('0.1'),
    m.f4.eq(0.5),
    m.f8.eq(0.25),
  ],
  'comparisons of times': m => [
    m.instant.lt(moment),
    m.wall.lt(moment),
    m.date.lt('2020-01-01'),
    m.time.lt('08:00'),
    m.period.lt('1 day'),
  ],
  'comparisons of other types': m => [
    m.flag.eq(true),
    m.code.eq('x'),
    m.genre.eq('crime'),
    m.bytes.eq(new Uint8Array([0, 255])),
    m.uid.eq('00000000-0000-4000-8000-000000000001'),
  ],
  'comparisons of containers': m => [
    m.strs.eq(['x']),
    m.jsonb.eq({ a: '', list: [] }),
    m.range.eq(teens),
  ],
  between: m => [m.i4.between(1, m.i2), m.date.notBetween('2020-01-01', '2020-12-31')],
  'distinct from': m => [
    m.maybe.isDistinctFrom('x'),
    m.maybe.isDistinctFrom(null),
    m.maybe.isNotDistinctFrom(m.str),
    m.maybe.isNotDistinctFrom(null),
  ],
  'in a list': m => [
    m.i4.in([1, 2]),
    m.i4.in([]),
    m.code.notIn(['x']),
    m.genre.in(['crime']),
    m.maybe.notIn([]),
  ],
  'in expressions': m => [m.i4.in([1, m.i2]), m.i4.notIn([m.i2, 2]), m.str.in(m.strs)],
  'in a list of arrays': m => [m.strs.in([['x'], ['y', 'z']])],
  'in a subquery': m => [m.i4.in(ids()), m.i4.notIn(ids())],
  'any and all': m => [
    m.i4.lt(sql.any(ids())),
    m.i4.gte(sql.all(ids())),
    m.str.eq(sql.any(m.strs)),
    m.str.ne(sql.all(m.strs)),
  ],
  'row comparisons': m => {
    const row = sql.row(m.i4, m.str)
    return [
      row.eq([1, 'a']),
      row.ne([2, m.code]),
      row.gt([3, 'c']),
      row.gte([4, 'd']),
      row.lt([5, 'e']),
      row.lte([6, 'f']),
    ]
  },
  'row in a list': m => [
    sql.row(m.i4, m.str).in([
      [1, 'a'],
      [2, 'b'],
    ]),
  ],
  'row in a subquery': m => [sql.row(m.i4, m.str).in(sql.select(Author).cols(a => [a.id, a.name]))],
  logic: m => [
    and(m.flag, or(m.flag, not(m.flag))),
    or(and(m.flag, m.flag), m.flag),
    not(and(m.flag, m.i4.eq(1))),
    and(),
    or(),
  ],
  'logic as an operand': m => [
    m.i4.eq(1).eq(m.i2.gt(2)),
    not(m.flag).isNull(),
    or(m.flag, m.flag).cast(pg.int4),
  ],
  exists: m => [exists(ids().where(a => a.id.eq(m.i4))), not(exists(ids().limit(1)))],
  case: m => [
    sql
      .case(pg.text)
      .when(m.flag, 'yes')
      .when([m.i4.gt(1), m.i4.lt(5)], m.str)
      .else('no'),
    sql.case(pg.int4).when(m.flag, 1).end(),
    sql.case(pg.date).when(m.flag, m.date).else(null),
  ],

  arithmetic: m => [
    m.i4.plus(1),
    m.i4.minus(2),
    m.i4.times(3),
    m.i4.dividedBy(4),
    m.i4.mod(5),
    m.i4.negate(),
  ],
  'arithmetic of each type': m => [
    m.i2.plus(1),
    m.i8.plus(1n),
    m.dec.times('1.5'),
    m.f4.plus(1),
    m.f8.times(0.5),
  ],
  'arithmetic of mixed types': m => [
    m.i2.plus(m.i8),
    m.i4.times(m.dec),
    m.f4.plus(m.i4),
    m.i4.dividedBy(m.f8),
  ],
  precedence: m => [
    m.i4.plus(1).times(2),
    m.i4.times(2).plus(1),
    m.i4.minus(m.i2.minus(1)),
    m.i4.dividedBy(m.i2.times(2)),
    m.i4.plus(1).negate().negate(),
  ],

  like: m => [m.str.like('a%'), m.str.notLike(m.code), m.str.ilike('b_'), m.str.notIlike('%c')],
  'similar to': m => [m.str.similarTo('(a|b)%'), m.str.notSimilarTo('c')],
  'regular expressions': m => [
    m.str.matches('^a'),
    m.str.notMatches('b$'),
    m.str.imatches('c+'),
    m.str.notImatches('d?'),
  ],
  'literal text': m => [m.str.startsWith('5%'), m.str.endsWith('_x'), m.str.contains('a\\b')],
  'literal text of a column': m => [
    m.str.startsWith(m.code),
    m.str.endsWith(m.code),
    m.str.contains(m.code),
  ],
  'text concat': m => [
    m.str.concat('!').concat(m.maybe),
    m.str.concat(m.code.concat('?')).like('a%'),
  ],

  'time plus': m => [
    m.instant.plus('1 day'),
    m.wall.plus(m.period),
    m.date.plus(7),
    m.date.plus(m.period),
    m.time.plus('1 hour'),
    m.period.plus('2 days'),
  ],
  'time minus': m => [
    m.instant.minus('1 day'),
    m.instant.minus(moment),
    m.date.minus(m.date),
    m.date.minus(1),
    m.time.minus(m.time),
    m.period.minus('1 hour'),
  ],
  'interval scaling': m => [m.period.times(2), m.period.times(m.i4), m.period.dividedBy(1.5)],
  'at time zone': m => [m.instant.atTimeZone('UTC'), m.wall.plus('1 day').atTimeZone(m.str)],

  'array has': m => [m.strs.has('x'), m.codes.has('x'), m.codes.hasNot(m.str), m.nums.has(m.i2)],
  'array containment': m => [
    m.strs.contains(['x']),
    m.codes.containedBy(['y']),
    m.strs.overlaps(m.codes),
    m.nums.notOverlaps([1]),
  ],
  'array changes': m => [
    m.strs.append('x'),
    m.codes.prepend('y'),
    m.nums.remove(m.i2),
    m.nums.concat([1, 2]),
    m.strs.concat(m.strs),
  ],
  'array addIfAbsent': m => [m.strs.addIfAbsent('x'), m.nums.addIfAbsent(m.i4)],
  'array at': m => [m.strs.at(1), m.strs.append('x').at(m.i4)],

  'jsonb get': m => [
    m.jsonb.get('list').get(0),
    m.jsonb.get('list').get(-1),
    m.jsonb.get('list').get(m.i4),
    m.jsonb.getText('a'),
  ],
  'jsonb paths': m => [m.jsonb.getPath(['list', 0]), m.jsonb.getPathText(['list', 1, 'n'])],
  'json get': m => [
    m.json.get('list'),
    m.json.get('list').getText(0),
    m.json.getPath(['list', 0]),
    m.json.getPathText(['list', 1]),
  ],
  'jsonb containment': m => [
    m.jsonb.contains({ a: 'x' }),
    m.jsonb.containedBy({ b: 1 }),
    m.jsonb.contains(m.jsonb),
  ],
  'jsonb keys': m => [
    m.jsonb.hasKey('b'),
    m.jsonb.hasAnyKey(['a', 'b']),
    m.jsonb.hasAllKeys(m.strs),
  ],
  jsonpath: m => [m.jsonb.pathExists('$.b'), m.jsonb.pathMatches('$.b > 1')],
  'jsonb merge': m => [m.jsonb.merge({ b: 2 })],
  'jsonb set': m => [m.jsonb.set(['list', 0, 'n'], 3), m.jsonb.set(['a'], fn.toJsonb(m.str))],
  'jsonb delete': m => [
    m.jsonb.delete('b'),
    m.jsonb.get('list').delete(0),
    m.jsonb.deletePath(['list', 0]),
  ],

  'range containment': m => [
    m.range.has(15),
    m.ranges.has(m.i2),
    m.range.contains(teens),
    m.range.containedBy(m.ranges),
    m.ranges.overlaps([teens]),
  ],
  'range positions': m => [
    m.range.isLeftOf(teens),
    m.range.isRightOf(m.range),
    m.range.isAdjacentTo(teens),
  ],
  'range arithmetic': m => [
    m.range.union(teens),
    m.range.intersect(m.range),
    m.ranges.minus([teens]),
  ],
  tsvector: m => [
    m.vector.matches('owl'),
    m.vector.concat(m.vector).matches(fn.toTsquery('simple', m.str)),
  ],
})
