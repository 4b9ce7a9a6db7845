// Every operator and function, with the value that it must give on the sample row.
import {
  and,
  column,
  fn,
  Model,
  not,
  or,
  pg,
  type SqlType,
  sql,
  type Typed,
  type TypeInfo,
} from 'tusq'

interface Doc {
  name: string
  size?: number
  gone: string | null
  items: { id: number }[]
}

export class Sample extends Model('sample') {
  small = column(pg.int2)
  n = column(pg.int4)
  big = column(pg.int8)
  exact = column(pg.numeric)
  real = column(pg.float4)
  double = column(pg.float8)
  text = column(pg.text)
  short = column(pg.varchar(10))
  none = column(pg.text).nullable()
  yes = column(pg.bool)
  at = column(pg.timestamptz)
  local = column(pg.timestamp)
  day = column(pg.date)
  clock = column(pg.time)
  span = column(pg.interval)
  list = column(pg.array(pg.varchar()))
  noList = column(pg.array(pg.int4)).nullable()
  doc = column(pg.jsonb<Doc>())
  plain = column(pg.json<{ a: number[] }>())
  ints = column(pg.int4range)
  many = column(pg.int4multirange)
  words = column(pg.tsvector)
}

const doc = { name: 'Ann', gone: null, items: [{ id: 1 }, { id: 2 }] }

export const sampleSql = `
  create table sample as select
    3::int2 as small, 7 as n, 9007199254740993 as big, 2.50 as exact, 1.5::float4 as real,
    -2.5::float8 as double, text 'Hello a_b' as text, 'a%'::varchar(10) as short, null::text as none,
    true as yes, timestamptz '2024-03-15 12:30:45.5Z' as at, timestamp '2024-03-15 12:00' as local,
    date '2024-03-15' as day, time '12:30' as clock, interval '1 day 2 hours' as span,
    '{a,b}'::varchar[] as list, null::int4[] as no_list, jsonb '${JSON.stringify(doc)}' as doc,
    json '{"a": [5]}' as plain, int4range(1, 10) as ints, '{[1,3),[5,7)}'::int4multirange as many,
    to_tsvector('english', 'the fat cats') as words
`

/** Gives a plain value in one run, and a cached statement's parameter in another. */
export type Value = <T extends TypeInfo, const V extends T['input']>(
  value: V,
  type: SqlType<T>,
) => V

export interface Case {
  name: string
  build: (s: Sample, v: Value) => Typed
  expected: unknown
  /** The first PostgreSQL that has it. */
  since: number
}

export const cases: Case[] = []

export function check<E extends Typed>(
  name: string,
  build: (s: Sample, v: Value) => E,
  expected: NoInfer<E['~type']['value'] | E['~null'][0]>,
  since = 15,
) {
  cases.push({ name, build, expected, since })
}

const utc = (text: string) => new Date(`${text}Z`)
const span = <Bound>(lower: Bound | null, upper: Bound | null) => {
  return { lower, upper, lowerInclusive: lower !== null, upperInclusive: false, empty: false }
}
const { int4, text, interval, int4range } = pg
const ints = pg.array(int4)
const texts = pg.array(text)
const cat = fn.plaintoTsquery('english', 'cat')

check('isNull', s => fn.array(s.none.isNull(), s.text.isNull()), [true, false])
check('isNotNull', s => fn.array(s.none.isNotNull(), s.text.isNotNull()), [false, true])
check('cast', s => s.n.cast(text), '7')
check('cast', s => s.text.cast(pg.varchar(2)), 'He')
check('cast', s => s.exact.cast(pg.numeric.precision(5, 1)), '2.5')
check('cast', s => s.list.cast(pg.array(pg.char(2))), ['a ', 'b '])
check('cast', s => s.none.cast(int4), null)
check('nullable', s => s.n.plus(0).nullable(), 7)

for (const [name, expected] of [
  ['eq', [false, true, false]],
  ['ne', [true, false, true]],
  ['gt', [true, false, false]],
  ['gte', [true, true, false]],
  ['lt', [false, false, true]],
  ['lte', [false, true, true]],
] as const) {
  check(name, (s, v) => fn.array(s.n[name](v(6, int4)), s.n[name](7), s.n[name](8)), [...expected])
  check(
    name,
    (s, v) => {
      const row = sql.row(s.n, s.small)
      return fn.array(row[name]([7, v(2, pg.int2)]), row[name]([7, 3]), row[name]([8, 0]))
    },
    [...expected],
  )
}
check('eq', s => s.none.eq('x'), null)
check('eq', s => s.small.eq(s.exact), false)
check('eq', (s, v) => s.doc.eq(v(doc, pg.jsonb())), true)
check('eq', (s, v) => s.list.eq(v(['a', 'b'], texts)), true)
check('between', (s, v) => fn.array(s.n.between(v(7, int4), 9), s.n.between(8, 9)), [true, false])
check('notBetween', s => fn.array(s.n.notBetween(1, 7), s.n.notBetween(8, 9)), [false, true])
check('in', (s, v) => fn.array(s.n.in(v([6, 7], ints)), s.n.in([1]), s.n.in([])), [
  true,
  false,
  false,
])
check('in', (s, v) => s.short.in(v(['a%'], texts)), true)
check('in', s => s.small.in([1, s.n.minus(4)]), true)
check('in', s => s.small.in(sql.value([3], ints)), true)
check('in', s => s.list.in([['a'], ['a', 'b']]), true)
check('in', s => s.n.in(sql.select(Sample).cols(other => other.small)), false)
check(
  'in',
  s =>
    sql.row(s.n, s.text).in([
      [7, 'x'],
      [7, 'Hello a_b'],
    ]),
  true,
)
check('in', s => sql.row(s.n, s.small).in(sql.select(Sample).cols(o => [o.n, o.small])), true)
check('notIn', (s, v) => fn.array(s.n.notIn(v([7], ints)), s.n.notIn([1, 2])), [false, true])
check('notIn', s => s.none.notIn([]), true)
check('notIn', s => s.n.notIn(sql.select(Sample).cols(other => other.small)), true)
check('any', s => s.n.gt(sql.any(sql.value([1, 9], ints))), true)
check('all', s => s.n.gt(sql.all(sql.value([1, 9], ints))), false)
check('all', s => s.n.gt(sql.all(sql.select(Sample).cols(other => other.small))), true)
check(
  'isDistinctFrom',
  (s, v) => fn.array(s.none.isDistinctFrom(v('x', text)), s.none.isDistinctFrom(null)),
  [true, false],
)
check(
  'isNotDistinctFrom',
  s => fn.array(s.none.isNotDistinctFrom(null), s.none.isNotDistinctFrom(s.text)),
  [true, false],
)
check('and', s => fn.array(and(s.yes, s.n.eq(7)), and(s.yes, s.n.eq(1)), and()), [
  true,
  false,
  true,
])
check('or', s => fn.array(or(not(s.yes), s.n.eq(7)), or(not(s.yes), s.n.eq(1)), or()), [
  true,
  false,
  false,
])
check(
  'case',
  (s, v) => sql.case(text).when(s.n.lt(5), 'low').when(s.n.lt(9), v('mid', text)).else('high'),
  'mid',
)
check('case', s => sql.case(int4).when(not(s.yes), s.small).end(), null)
check('case', s => sql.case(pg.jsonb()).when(not(s.yes), s.doc).else(null), null)

check('plus', (s, v) => s.n.plus(v(1, int4)), 8)
check('plus', s => s.small.plus(s.small), 6)
check('plus', s => s.small.plus(40_000), 40_003)
check('plus', s => s.big.plus(s.n), 9007199254741000n)
check('plus', s => s.n.plus(s.exact), '9.50')
check('plus', s => s.real.plus(s.n), 8.5)
check('plus', s => s.real.plus(1), 2.5)
check('minus', s => s.n.minus(s.small.minus(1)), 5)
check('times', (s, v) => s.exact.plus(1).times(v('1.5', pg.numeric)), '5.250')
check('dividedBy', s => s.n.dividedBy(2), 3)
check('dividedBy', s => s.n.dividedBy(s.double), -2.8)
check('mod', (s, v) => s.n.mod(v(4, int4)), 3)
check('negate', s => s.n.plus(1).negate().negate().negate(), -8)
check('abs', s => fn.abs(s.double), 2.5)
check('floor', s => fn.floor(s.exact), '2')
check('floor', s => fn.floor(s.n), 7)
check('ceil', s => fn.ceil(s.double), -2)
check('round', s => fn.round(s.exact), '3')
check('round', (s, v) => fn.round(s.double.dividedBy(3), v(2, int4)), '-0.83')
check('round', s => fn.round(s.n, 1), '7.0')
check('sqrt', s => fn.sqrt(s.exact.times(10)), 5)
check('power', (s, v) => fn.power(s.small, v(2, pg.float8)), 9)
check('random', () => fn.random().between(0, 1), true)

check('coalesce', (s, v) => fn.coalesce(s.none, s.none, v('x', text)), 'x')
check('nullif', (s, v) => fn.nullif(s.n, v(7, int4)), null)
check('greatest', s => fn.greatest(s.n, s.small, 9), 9)
check('least', s => fn.least(s.none, 'x'), 'x')

for (const [name, negated, matching, other] of [
  ['like', 'notLike', 'H%a_b', 'h%'],
  ['ilike', 'notIlike', 'h%', 'x%'],
  ['similarTo', 'notSimilarTo', '(H|x)%', 'H'],
  ['matches', 'notMatches', '^He', '^he'],
  ['imatches', 'notImatches', '^he', '^x'],
] as const) {
  check(name, (s, v) => fn.array(s.text[name](v(matching, text)), s.text[name](other)), [
    true,
    false,
  ])
  check(negated, (s, v) => fn.array(s.text[negated](v(matching, text)), s.text[negated](other)), [
    false,
    true,
  ])
}
check(
  'startsWith',
  (s, v) =>
    fn.array(s.text.startsWith('He'), s.text.startsWith(v('H_', text)), s.text.startsWith('e')),
  [true, false, false],
)
check(
  'endsWith',
  (s, v) => fn.array(s.text.endsWith(v('_b', text)), s.text.endsWith('%'), s.text.endsWith('a')),
  [true, false, false],
)
check(
  'contains',
  (s, v) =>
    fn.array(
      s.text.contains('o a'),
      s.text.contains(v('\\', text)),
      s.text.contains(s.short),
      s.short.contains(s.short),
    ),
  [true, false, false, true],
)
check('concat', (s, v) => s.short.concat(v('!', text)), 'a%!')
check('concat', s => s.short.concat(s.none), null)
check('concat', (s, v) => fn.concat(s.short, s.none, v('#', text), s.n), 'a%#7')
check('concatWs', (s, v) => fn.concatWs(v('-', text), s.short, s.none, 'z'), 'a%-z')
check('upper', s => fn.upper(s.short), 'A%')
check('lower', (_, v) => fn.lower(v('AB', text)), 'ab')
check('initcap', () => fn.initcap('ann lee'), 'Ann Lee')
check('length', s => fn.length(s.text), 9)
check('length', s => fn.length(s.none), null)
check('substr', (s, v) => fn.substr(s.text, v(2, int4), s.small), 'ell')
check('substr', s => fn.substr(s.text, 7), 'a_b')
check('left', s => fn.left(s.text, 2), 'He')
check('right', s => fn.right(s.text, 2), '_b')
check('strpos', s => fn.strpos(s.text, 'l'), 3)
check('trim', () => fn.trim(' a '), 'a')
check('ltrim', () => fn.ltrim('xax', 'x'), 'ax')
check('rtrim', () => fn.rtrim('xax', 'x'), 'xa')
check('lpad', s => fn.lpad(s.n.cast(text), 3, '0'), '007')
check('rpad', s => fn.rpad(s.short, 3), 'a% ')
check('replace', s => fn.replace(s.text, 'l', 'L'), 'HeLLo a_b')
check('splitPart', s => fn.splitPart(s.text, ' ', 2), 'a_b')
check('regexpReplace', (s, v) => fn.regexpReplace(s.text, '[aeo]', '', v('g', text)), 'Hll _b')
check('md5', () => fn.md5('a'), '0cc175b9c0f1b6a831c399e269772661')
check('genRandomUuid', () => fn.length(fn.genRandomUuid().cast(text)), 36)

check('plus', (s, v) => s.at.plus(v('1 month', interval)), utc('2024-04-15T12:30:45.5'))
check('plus', (s, v) => s.day.plus(v(17, int4)), '2024-04-01')
check('plus', s => s.day.plus(s.span), utc('2024-03-16T02:00'))
check('plus', s => s.clock.plus('90 minutes'), '14:00:00')
check('plus', s => s.span.plus(s.span), 'P2DT4H')
check('minus', s => s.local.minus('1 day'), utc('2024-03-14T12:00'))
check('minus', (s, v) => s.at.minus(v(utc('2024-03-14T12:30'), pg.timestamptz)), 'P1DT45.5S')
check('minus', s => s.day.minus(sql.value('2024-02-28', pg.date)), 16)
check('minus', s => s.day.minus(s.small), '2024-03-12')
check('minus', s => s.clock.minus(s.clock), 'PT0S')
check('minus', s => s.span.minus('3 hours'), 'P1DT-1H')
check('times', s => s.span.times(s.small), 'P3DT6H')
check('dividedBy', (s, v) => s.span.dividedBy(v(2, pg.float8)), 'PT13H')
check(
  'atTimeZone',
  (s, v) => s.at.plus('1 hour').atTimeZone(v('Asia/Tokyo', text)),
  utc('2024-03-15T22:30:45.5'),
)
check('atTimeZone', s => s.local.atTimeZone('Asia/Tokyo').plus('1 hour'), utc('2024-03-15T04:00'))
check('now', s => fn.now().gt(s.at), true)
check('clockTimestamp', () => fn.clockTimestamp().gte(fn.now()), true)
check('currentDate', () => fn.currentDate().eq(fn.now().cast(pg.date)), true)
check('toTimestamp', () => fn.toTimestamp(1.5), new Date(1500))
check('dateTrunc', s => fn.dateTrunc('month', s.at), utc('2024-03-01T00:00'))
check(
  'dateTrunc',
  (s, v) => fn.dateTrunc('day', s.at, v('Asia/Tokyo', text)),
  utc('2024-03-14T15:00'),
)
check('dateTrunc', s => fn.dateTrunc('year', s.day), utc('2024-01-01T00:00'))
check('toChar', (s, v) => fn.toChar(s.at, v('YYYY-MM', text)), '2024-03')
check('toChar', s => fn.toChar(s.exact, 'FM00.0'), '02.5')
check('age', (s, v) => fn.age(s.day, v('2020-01-10', pg.date)), 'P4Y2M5D')
check('age', () => fn.age(fn.currentDate()), 'PT0S')
for (const [field, expected] of [
  ['microseconds', 45_500_000],
  ['milliseconds', 45_500],
  ['second', 45.5],
  ['minute', 30],
  ['hour', 12],
  ['day', 15],
  ['week', 11],
  ['month', 3],
  ['quarter', 1],
  ['year', 2024],
  ['decade', 202],
  ['century', 21],
  ['millennium', 3],
  ['dow', 5],
  ['doy', 75],
  ['epoch', 1_710_505_845.5],
  ['isodow', 5],
  ['isoyear', 2024],
  ['timezone', 0],
  ['timezone_hour', 0],
  ['timezone_minute', 0],
] as const) {
  check('extract', s => fn.extract(field, s.at), expected)
}
check('extract', s => fn.extract('julian', s.day), 2_460_385)

check('has', (s, v) => fn.array(s.list.has(v('a', text)), s.list.has('z')), [true, false])
check('hasNot', (s, v) => fn.array(s.list.hasNot(v('a', text)), s.list.hasNot(s.text)), [
  false,
  true,
])
check(
  'contains',
  (s, v) => fn.array(s.list.contains(v(['b'], texts)), s.list.contains(['b', 'c'])),
  [true, false],
)
check(
  'containedBy',
  s => fn.array(s.list.containedBy(['b']), s.list.containedBy(['a', 'b', 'c'])),
  [false, true],
)
check('overlaps', s => fn.array(s.list.overlaps(['b', 'z']), s.list.overlaps(['z'])), [true, false])
check('notOverlaps', s => fn.array(s.list.notOverlaps(['b', 'z']), s.list.notOverlaps(['z'])), [
  false,
  true,
])
check('append', (s, v) => s.list.append(v('c', text)), ['a', 'b', 'c'])
check('append', s => s.noList.append(s.small), [3])
check('prepend', s => s.list.prepend('c'), ['c', 'a', 'b'])
check('remove', (s, v) => s.list.remove(v('a', text)), ['b'])
check('addIfAbsent', (s, v) => s.list.addIfAbsent(v('a', text)).addIfAbsent('c'), ['a', 'b', 'c'])
check('addIfAbsent', s => s.noList.addIfAbsent(1), [1])
check('concat', (s, v) => s.noList.concat(v([1, 2], ints)), [1, 2])
check('at', (s, v) => s.list.append('c').at(v(3, int4)), 'c')
check('at', s => s.list.at(9), null)
check('array', (s, v) => fn.array(s.text, s.none, v('x', text)), ['Hello a_b', null, 'x'])
check('cardinality', s => fn.cardinality(s.list), 2)
check('arrayLength', s => fn.array(fn.arrayLength(s.list), fn.arrayLength(s.list, 2)), [2, null])
check('arrayPosition', (s, v) => fn.arrayPosition(s.list, v('b', text)), 2)
check('arrayToString', s => fn.arrayToString(s.list, '+'), 'a+b')

check('get', s => s.doc.get('items').get(-1), { id: 2 })
check('get', s => s.doc.get('size'), null)
check('get', s => s.plain.get('a').get(0), 5)
check('get', s => s.doc.get('items').get(s.small.minus(3)), { id: 1 })
check('getText', s => s.doc.getText('name'), 'Ann')
check('getText', s => s.doc.getText('gone'), null)
check('getPath', s => s.doc.getPath(['items', 0, 'id']), 1)
check('getPathText', s => s.doc.getPathText(['items', 1, 'id']), '2')
check(
  'contains',
  (s, v) =>
    fn.array(s.doc.contains(v({ items: [{ id: 2 }] }, pg.jsonb())), s.doc.contains({ name: 'x' })),
  [true, false],
)
check('containedBy', s => fn.array(s.doc.containedBy({ ...doc, more: 1 }), s.doc.containedBy({})), [
  true,
  false,
])
check('hasKey', (s, v) => fn.array(s.doc.hasKey(v('gone', text)), s.doc.hasKey('size')), [
  true,
  false,
])
check(
  'hasAnyKey',
  (s, v) => fn.array(s.doc.hasAnyKey(v(['name', 'size'], texts)), s.doc.hasAnyKey(['size'])),
  [true, false],
)
check('hasAllKeys', s => fn.array(s.doc.hasAllKeys(['name', 'size']), s.doc.hasAllKeys(['name'])), [
  false,
  true,
])
check(
  'pathExists',
  (s, v) =>
    fn.array(s.doc.pathExists(v('$.items[*] ? (@.id > 1)', pg.jsonpath)), s.doc.pathExists('$.x')),
  [true, false],
)
check(
  'pathMatches',
  s => fn.array(s.doc.pathMatches('$.name == "Ann"'), s.doc.pathMatches('$.name == "x"')),
  [true, false],
)
check('merge', (s, v) => s.doc.merge(v({ size: 2 }, pg.jsonb())), { ...doc, size: 2 })
check('set', (s, v) => s.doc.set(['items', 0, 'id'], v(9, pg.jsonb())), {
  ...doc,
  items: [{ id: 9 }, { id: 2 }],
})
check('set', s => s.doc.set(['gone'], fn.toJsonb(s.none)), doc)
check('delete', s => s.doc.delete('items'), { name: 'Ann', gone: null })
check('delete', s => s.doc.get('items').delete(0), [{ id: 2 }])
check('deletePath', s => s.doc.deletePath(['items', 1]), { ...doc, items: [{ id: 1 }] })
check('jsonbBuildObject', s => fn.jsonbBuildObject({ "it's": s.n, list: s.list, none: s.none }), {
  "it's": 7,
  list: ['a', 'b'],
  none: null,
})
check('jsonbBuildArray', s => fn.jsonbBuildArray(s.yes, s.day), [true, '2024-03-15'])
check('toJsonb', s => fn.toJsonb(s.exact), 2.5)
check(
  'jsonbPathQueryFirst',
  s => fn.jsonbPathQueryFirst(s.doc, '$.items[*] ? (@.id > $min)', { min: 1 }),
  { id: 2 },
)
check('jsonbPathQueryArray', s => fn.jsonbPathQueryArray(s.doc, '$.items[*].id'), [1, 2])
check('jsonbPathExists', s => fn.jsonbPathExists(s.doc, '$.size'), false)
check('jsonbArrayLength', s => fn.jsonbArrayLength(s.doc.get('items')), 2)
check('jsonbTypeof', s => fn.jsonbTypeof(s.doc.get('gone')), 'null')

check('has', (s, v) => fn.array(s.ints.has(v(9, int4)), s.ints.has(10), s.many.has(s.small)), [
  true,
  false,
  false,
])
check(
  'contains',
  (s, v) =>
    fn.array(
      s.ints.contains(v(span(2, 4), int4range)),
      s.ints.contains(s.many),
      s.many.contains(s.ints),
    ),
  [true, true, false],
)
check(
  'containedBy',
  s => fn.array(s.ints.containedBy(span(0, null)), s.ints.containedBy(span(2, 4))),
  [true, false],
)
check(
  'overlaps',
  s => fn.array(s.many.overlaps([span(2, 4)]), s.many.overlaps(fn.int4range(3, 5))),
  [true, false],
)
check('isLeftOf', s => fn.array(s.ints.isLeftOf(span(10, 12)), s.ints.isLeftOf(span(-5, 0))), [
  true,
  false,
])
check('isRightOf', s => fn.array(s.ints.isRightOf(span(10, 12)), s.ints.isRightOf(span(-5, 0))), [
  false,
  true,
])
check(
  'isAdjacentTo',
  s => fn.array(s.ints.isAdjacentTo(span(10, 12)), s.ints.isAdjacentTo(span(11, 12))),
  [true, false],
)
check('union', s => s.ints.union(span(5, 20)), span(1, 20))
check('intersect', s => s.ints.intersect(span(5, 20)), span(5, 10))
check('minus', s => s.many.minus([span(2, 6)]), [span(1, 2), span(6, 7)])
check('int4range', (s, v) => fn.int4range(s.small, v(5, int4), '[]'), span(3, 6))
check('int8range', s => fn.int8range(null, s.big), span(null, 9007199254740993n))
check('numrange', s => fn.numrange(s.exact, 3), span('2.50', '3'))
check('daterange', s => fn.daterange(s.day, null), span('2024-03-15', null))
check('tsrange', s => fn.tsrange(s.local, null), span(utc('2024-03-15T12:00'), null))
check('tstzrange', s => fn.tstzrange(null, s.at), span(null, utc('2024-03-15T12:30:45.5')))
check('multirange', s => fn.multirange(s.ints, fn.int4range(20, 30)), [span(1, 10), span(20, 30)])
check('lower', s => fn.lower(s.ints), 1)
check('upper', s => fn.upper(s.many), 7)
check('isEmpty', s => fn.array(fn.isEmpty(s.ints), fn.isEmpty(fn.int4range(1, 1))), [false, true])
check('lowerInc', s => fn.lowerInc(s.ints), true)
check('upperInc', s => fn.upperInc(s.ints), false)
check('lowerInf', () => fn.lowerInf(fn.int4range(null, 1)), true)
check('upperInf', () => fn.upperInf(fn.int4range(null, 1)), false)

check('matches', (s, v) => fn.array(s.words.matches(cat), s.words.matches(v('dog', pg.tsquery))), [
  true,
  false,
])
check('concat', s => s.words.concat('dog:1'), "'cat':3 'dog':4 'fat':2")
check('toTsvector', (_, v) => fn.toTsvector('english', v('Dogs', text)), "'dog':1")
check('toTsquery', () => fn.toTsquery('english', 'cats | dogs'), "'cat' | 'dog'")
check('plaintoTsquery', () => fn.plaintoTsquery('english', 'fat cats'), "'fat' & 'cat'")
check('phrasetoTsquery', () => fn.phrasetoTsquery('english', 'fat cats'), "'fat' <-> 'cat'")
check('websearchToTsquery', () => fn.websearchToTsquery('english', 'cats -dogs'), "'cat' & !'dog'")
check(
  'tsHeadline',
  () => fn.tsHeadline('english', 'fat cats', cat, 'StartSel=[, StopSel=]'),
  'fat [cats]',
)
check('tsRank', s => fn.tsRank(s.words, cat), 0.06079271)
check('tsRankCd', s => fn.tsRankCd(s.words, cat), 0.1)
check('setweight', s => fn.setweight(s.words, 'A'), "'cat':3A 'fat':2A")

const repeat = sql.function(['pg_catalog', 'repeat'], [text, int4], text)
const shiftLeft = sql.operator('<<', [int4, int4], int4)
const toThe = sql.operator('^', [pg.float8, pg.float8], pg.float8)
check('function', (s, v) => repeat(s.short, v(2, int4)), 'a%a%')
check('function', s => repeat(s.none, 2), null)
check('operator', s => shiftLeft(s.n.plus(1), 1).plus(1), 17)
check('operator', s => toThe(2, toThe(s.small, 2)), 512)
