// More functions and operators, as in cases.ts: each with the value that it must give.
import { fn, pg, sql } from 'tusq'
import { check } from './cases.js'

export const functionsSql = `
  create extension pg_trgm;
  create sequence counter;
  create sequence fixed;
  create table serial_table (id serial)`

const { int4, int8, text, float8, numeric } = pg
const utc = (time: string) => new Date(`${time}Z`)
const bytes = (...values: number[]) => Uint8Array.from(values)
const hex = (hash: Parameters<typeof fn.encode>[0]) => fn.left(fn.encode(hash, 'hex'), 8)
const ints = pg.array(int4)
const numbers = sql.value([3, 1, 3, 2], ints)
const rounded = (value: Parameters<typeof fn.abs>[0]) => fn.round(value, 3)

check('notNull', s => s.text.nullable().notNull(), 'Hello a_b')
check('isTrue', s => fn.array(s.yes.isTrue(), s.none.eq('a').isTrue(), s.n.eq(0).isTrue()), [
  true,
  false,
  false,
])
check('isNotTrue', s => fn.array(s.yes.isNotTrue(), s.none.eq('a').isNotTrue()), [false, true])
check('isFalse', s => fn.array(s.n.eq(0).isFalse(), s.none.eq('a').isFalse(), s.yes.isFalse()), [
  true,
  false,
  false,
])
check('isNotFalse', s => fn.array(s.n.eq(0).isNotFalse(), s.none.eq('a').isNotFalse()), [
  false,
  true,
])
check('isUnknown', s => fn.array(s.yes.isUnknown(), s.none.eq('a').isUnknown()), [false, true])
check('isNotUnknown', s => fn.array(s.yes.isNotUnknown(), s.none.eq('a').isNotUnknown()), [
  true,
  false,
])
check('icontains', (s, v) => fn.array(s.text.icontains(v('O A_', text)), s.text.icontains('h_l')), [
  true,
  false,
])
check(
  'istartsWith',
  (s, v) => fn.array(s.text.istartsWith(v('hE', text)), s.text.istartsWith('%')),
  [true, false],
)
check('iendsWith', (s, v) => fn.array(s.text.iendsWith(v('_B', text)), s.text.iendsWith('A_')), [
  true,
  false,
])
check('collate', s => s.text.concat('!').collate('C').lt('a'), true)
check('collate', s => s.text.collate('POSIX', { schema: 'pg_catalog' }).concat('!'), 'Hello a_b!')
check('literal', s => fn.array(sql.literal("it's \\ $1"), s.text), ["it's \\ $1", 'Hello a_b'])
check('literal', s => s.day.eq(sql.literal('2024-03-15')), true)
check('literal', s => s.n.plus(sql.literal(-1)).times(sql.literal(1.5)), '9.0')
check('literal', s => s.at.gt(sql.literal(new Date(0), pg.timestamptz)), true)
check('literal', s => fn.coalesce(s.big, sql.literal(0)), 9007199254740993n)

check('dividedBy', s => s.n.dividedBy('2.0'), '3.5000000000000000')
check('times', s => s.small.times('1.5'), '4.5')
check('plus', s => s.big.plus('1'), '9007199254740994')
check('times', s => s.real.times('2'), 3)
check(
  'gt',
  s => fn.array(s.at.gt(s.day), s.day.lt(s.local), s.local.eq(s.at), s.day.between(s.day, s.at)),
  [true, true, false, true],
)
check('in', s => s.local.in(fn.array(s.at, s.at.minus('30 minutes 45.5 seconds'))), true)
check('lt', s => s.at.lt(sql.value('2024-03-16', pg.date)), true)
check('coalesce', s => fn.coalesce(s.n, s.exact), '7')
check('coalesce', s => fn.coalesce(s.noList.at(1), '0.5'), '0.5')
check('coalesce', s => fn.coalesce(s.small, s.big, 1), 3n)
check('greatest', s => fn.greatest(s.small, s.n), 7)
check('greatest', s => fn.greatest(s.exact, s.real, '1.5'), 2.5)
check('least', s => fn.least(s.n, s.double, s.exact), -2.5)
check('least', s => fn.least(s.n, sql.value('0.25', numeric)), '0.25')
check('case', s => sql.case(int4).when(s.yes.isFalse(), 1).when(s.yes, s.exact).else(s.n), '2.50')
check('case', s => sql.case(int4).when(s.yes, s.n).else('0.5'), '7')
check('numNulls', s => fn.numNulls(s.none, s.n, s.noList), 2)
check('numNonnulls', s => fn.numNonnulls(s.none, s.n, s.noList), 1)

check('trunc', s => fn.trunc(s.double), -2)
check('trunc', (s, v) => fn.trunc(s.exact.times('1.19'), v(1, int4)), '2.9')
check('sign', s => fn.sign(s.double), -1)
check('sign', s => fn.sign(s.exact), '1')
check('exp', s => fn.exp(s.n.minus(7)), 1)
check('ln', s => rounded(fn.ln(s.exact)), '0.916')
check('log10', s => fn.log10(s.n.plus(93)), 2)
check('log', s => fn.log(s.n.plus(993)), 3)
check('log', (s, v) => fn.log(v(2, int4), s.n.plus(1)), '3.0000000000000000')
check('cbrt', s => fn.cbrt(s.n.plus(1)), 2)
check('div', s => fn.div(s.n, '2.0'), '3')
check('gcd', (s, v) => fn.gcd(s.n.times(2), v(21n, int8)), 7n)
check('lcm', s => fn.lcm(s.n, 3), 21n)
check('factorial', s => fn.factorial(s.small), '6')
check('scale', s => fn.scale(s.exact), 2)
check('trimScale', s => fn.trimScale(s.exact), '2.5')
check('widthBucket', (s, v) => fn.widthBucket(s.n, 0, 10, v(5, int4)), 4)
check('randomNormal', s => fn.randomNormal(s.n, 0), 7, 16)
check('pi', () => fn.pi(), Math.PI)
check('degrees', () => fn.degrees(fn.pi()), 180)
check('radians', (_, v) => fn.radians(v(180, float8)), Math.PI)
check('atan2', () => rounded(fn.atan2(1, 2)), '0.464')
check('bitwiseAnd', (s, v) => fn.bitwiseAnd(s.n, v(12, int4)), 4)
check('bitwiseOr', s => fn.bitwiseOr(s.small, 4), 7)
check('bitwiseXor', s => fn.bitwiseXor(s.big, s.n), 9007199254740998n)
check('shiftLeft', (s, v) => fn.shiftLeft(s.n.plus(1), v(2, int4)), 32)
check('shiftRight', s => fn.shiftRight(s.small, 1), 1)

check('format', s => fn.format('%s is %L, %I', s.n, s.none, 'A b'), '7 is NULL, "A b"')
check('translate', (s, v) => fn.translate(s.text, v('lo', text), '1'), 'He11 a_b')
check('repeat', (s, v) => fn.repeat(s.short, v(2, int4)), 'a%a%')
check('reverse', s => fn.reverse(s.short), '%a')
check('overlay', (s, v) => fn.overlay(s.text, 'J', 1, v(2, int4)), 'Jllo a_b')
check('ascii', s => fn.ascii(s.text), 72)
check('chr', (_, v) => fn.chr(v(65, int4)), 'A')
check('toHex', s => fn.toHex(s.n.plus(248)), 'ff')
check('toNumber', (_, v) => fn.toNumber(v('1,250.5', text), '9G999D9'), '1250.5')
check('quoteIdent', s => fn.quoteIdent(s.text), '"Hello a_b"')
check('quoteLiteral', (_, v) => fn.quoteLiteral(v("it's", text)), "'it''s'")
check('casefold', s => fn.casefold(s.text), 'hello a_b', 18)
check('hashtext', (s, v) => fn.hashtext(s.text).eq(fn.hashtext(v('Hello a_b', text))), true)
check('stringToArray', (s, v) => fn.stringToArray(s.text, v(' ', text)), ['Hello', 'a_b'])
check('normalize', (_, v) => fn.normalize(v('e\u0301', text)), '\u00e9')
check('regexpMatch', (s, v) => fn.regexpMatch(s.text, v('(x)?(L+)', text), 'i'), [null, 'll'])
check('regexpMatch', s => fn.regexpMatch(s.text, 'x'), null)
check('regexpLike', (s, v) => fn.regexpLike(s.text, v('^h', text), 'i'), true)
check('regexpCount', (s, v) => fn.regexpCount(s.text, v('l', text)), 2)
check('regexpInstr', (s, v) => fn.regexpInstr(s.text, v('l', text), 1, 2), 4)
check('regexpSubstr', (s, v) => fn.regexpSubstr(s.text, v('(.)_', text), 1, 1, '', 1), 'a')
check('regexpSplitToArray', (s, v) => fn.regexpSplitToArray(s.text, v('[ _]', text)), [
  'Hello',
  'a',
  'b',
])
check('similarity', (_, v) => fn.similarity(v('word', text), 'words'), 0.5714286)
check('wordSimilarity', (_, v) => fn.wordSimilarity(v('word', text), 'two words'), 0.8)
check(
  'strictWordSimilarity',
  (_, v) => fn.strictWordSimilarity(v('word', text), 'two words'),
  0.5714286,
)
check(
  'isSimilar',
  (s, v) => fn.array(fn.isSimilar(s.text, v('helo a b', text)), fn.isSimilar(s.text, 'x')),
  [true, false],
)
check('isWordSimilar', (s, v) => fn.isWordSimilar(v('hello', text), s.text), true)
check('similarityDistance', (s, v) => fn.similarityDistance(s.text, v('zzz', text)), 1)
check('wordSimilarityDistance', (s, v) => fn.wordSimilarityDistance(v('hello', text), s.text), 0)

check('sha224', (_, v) => hex(fn.sha224(v('abc', text))), '23097d22')
check('sha256', (_, v) => hex(fn.sha256(v(bytes(97, 98, 99), pg.bytea))), 'ba7816bf')
check('sha256', () => hex(fn.sha256('abc')), 'ba7816bf')
check('sha384', () => hex(fn.sha384('abc')), 'cb00753f')
check('sha512', () => hex(fn.sha512('abc')), 'ddaf35a1')
check('octetLength', s => fn.octetLength(s.short.concat('é')), 4)
check('bitLength', () => fn.bitLength(bytes(1, 2)), 16)
check('bitCount', () => fn.bitCount(bytes(7, 1)), 4)
check('crc32', () => fn.crc32('abc'), 891568578, 18)
check('encode', (_, v) => fn.encode(v(bytes(104, 105), pg.bytea), 'base64'), 'aGk=')
check('decode', (_, v) => fn.decode(v('6869', text), 'hex'), bytes(104, 105))
check('convertTo', (_, v) => fn.convertTo(v('é', text), v('UTF8', text)), bytes(195, 169))
check('convertFrom', () => fn.convertFrom(bytes(195, 169), 'UTF8'), 'é')
check('getByte', (_, v) => fn.getByte(bytes(5, 6), v(1, int4)), 6)
check('setByte', () => fn.setByte(bytes(5, 6), 0, 9), bytes(9, 6))
check('getBit', () => fn.getBit(bytes(2), 1), 1)
check('setBit', () => fn.setBit(bytes(0), 1, 1), bytes(2))
check('uuidv7', () => fn.uuidExtractVersion(fn.uuidv7()), 7, 18)
check('uuidExtractVersion', () => fn.uuidExtractVersion(fn.genRandomUuid()), 4, 17)
check(
  'uuidExtractTimestamp',
  () => fn.uuidExtractTimestamp('018e4217-6a00-7000-8000-000000000000'),
  new Date(0x018e42176a00),
  18,
)
check('host', (_, v) => fn.host(v('10.1.2.3/8', pg.inet)), '10.1.2.3')
check('masklen', () => fn.masklen('10.1.2.3/8'), 8)
check('network', () => fn.network('10.1.2.3/8'), '10.0.0.0/8')
check('isInSubnet', (_, v) => fn.isInSubnet(v('10.1.2.3', pg.inet), '10.0.0.0/8'), true)

check('statementTimestamp', () => fn.statementTimestamp().gte(fn.now()), true)
check('localtime', () => fn.localtime().eq(fn.now().cast(pg.time)), true)
check('localtimestamp', () => fn.localtimestamp().eq(fn.now().cast(pg.timestamp)), true)
check('toDate', (_, v) => fn.toDate(v('15.03.2024', text), 'DD.MM.YYYY'), '2024-03-15')
check(
  'toTimestamp',
  (_, v) => fn.toTimestamp(v('2024 +01', text), 'YYYY TZH'),
  utc('2023-12-31T23:00'),
)
check('makeDate', (s, v) => fn.makeDate(v(2024, int4), s.small, s.n), '2024-03-07')
check('makeTime', s => fn.makeTime(s.n, 5, 1.5), '07:05:01.5')
check(
  'makeTimestamp',
  s => fn.makeTimestamp(2024, s.small, s.n, 1, 2, 3),
  utc('2024-03-07T01:02:03'),
)
check(
  'makeTimestamptz',
  (_, v) => fn.makeTimestamptz(2024, 3, 7, 9, 0, 0, v('Asia/Tokyo', text)),
  utc('2024-03-07T00:00'),
)
check(
  'makeInterval',
  (s, v) => fn.makeInterval({ secs: 1.5, days: s.n.plus(1), years: v(2, int4) }),
  'P2Y8DT1.5S',
)
check(
  'dateBin',
  (s, v) => fn.dateBin(v('20 minutes', pg.interval), s.at, utc('2000-01-01T00:05')),
  utc('2024-03-15T12:25'),
)
check('justifyDays', (_, v) => fn.justifyDays(v('35 days', pg.interval)), 'P1M5D')
check('justifyHours', () => fn.justifyHours('27 hours'), 'P1DT3H')
check('justifyInterval', () => fn.justifyInterval('1 mon -1 hour'), 'P29DT23H')
check('isFinite', s => fn.array(fn.isFinite(s.at), fn.isFinite(sql.value('infinity', pg.date))), [
  true,
  false,
])

check('arrayLower', s => fn.arrayLower(s.list), 1)
check('arrayUpper', (s, v) => fn.arrayUpper(s.list, v(1, int4)), 2)
check('arrayNdims', s => fn.arrayNdims(s.list), 1)
check('arrayPositions', (_, v) => fn.arrayPositions(numbers, v(3, int4)), [1, 3])
check('arrayReplace', (s, v) => fn.arrayReplace(s.list, v('a', text), 'z'), ['z', 'b'])
check('arraySlice', (s, v) => fn.arraySlice(numbers, v(2, int4), s.small), [1, 3])
check('trimArray', (_, v) => fn.trimArray(numbers, v(2, int4)), [3, 1])
check('arraySample', () => fn.cardinality(fn.arraySample(numbers, 3)), 3, 16)
check('arrayShuffle', () => fn.arrayShuffle(numbers).contains([1, 2, 3]), true, 16)
check('arrayReverse', s => fn.arrayReverse(s.list), ['b', 'a'], 18)
check('arraySort', () => fn.arraySort(numbers, true), [3, 3, 2, 1], 18)
check('arrayFill', (s, v) => fn.arrayFill(s.none, v(2, int4)), [null, null])
check('arrayFrom', s => fn.arrayFrom(sql.select(fn.generateSeries(6, s.n))), [6, 7])
check('arrayFrom', s => fn.arrayFrom(sql.select(fn.generateSeries(8, s.n))), [])
check('rangeMerge', s => fn.rangeMerge(s.ints, { lower: 20, upper: 30 }), {
  lower: 1,
  upper: 30,
  lowerInclusive: true,
  upperInclusive: false,
  empty: false,
})

check('jsonbStripNulls', s => fn.jsonbStripNulls(s.doc), {
  name: 'Ann',
  items: [{ id: 1 }, { id: 2 }],
})
check(
  'jsonbInsert',
  (s, v) => fn.jsonbInsert(s.doc.get('items'), [0], v({ id: 9 }, pg.jsonb()), { after: true }),
  [{ id: 1 }, { id: 9 }, { id: 2 }],
)
check('jsonbPretty', s => fn.jsonbPretty(s.doc.getPath(['items', 0])), '{\n    "id": 1\n}')
check('jsonbPathMatch', s => fn.jsonbPathMatch(s.doc, '$.name == $name', { name: 'Ann' }), true)
check('jsonbObject', s => fn.jsonbObject(s.list, ['x', null]), { a: 'x', b: null })
check('toJson', s => fn.toJson(s.list), ['a', 'b'])

check('nextval', (_, v) => fn.nextval(v('counter', text)).lt(fn.nextval('counter')), true)
check('currval', () => fn.nextval('counter').eq(fn.currval('counter')), true)
check('lastval', () => fn.nextval('counter').eq(fn.lastval()), true)
check('setval', s => fn.setval('fixed', s.n, false), 7n)
check(
  'pgGetSerialSequence',
  (_, v) => fn.pgGetSerialSequence(v('serial_table', text), 'id'),
  'public.serial_table_id_seq',
)
check('setConfig', s => fn.setConfig('app.name', s.short, true), 'a%')
check('currentSetting', (_, v) => fn.currentSetting(v('client_encoding', text)), 'UTF8')
check('currentSetting', () => fn.currentSetting('app.missing', true), null)
check('setseed', () => fn.setseed(0.5), undefined)
check('pgSleep', () => fn.pgSleep(0), undefined)
check('pgNotify', s => fn.pgNotify('nobody', s.text), undefined)
check('currentUser', () => fn.currentUser().eq(sql`current_user::text`.as(text)), true)
check('sessionUser', () => fn.sessionUser().eq(sql`session_user::text`.as(text)), true)
check('currentDatabase', () => fn.currentDatabase().eq(sql`current_catalog::text`.as(text)), true)
check('currentSchema', () => fn.currentSchema(), 'public')
check('version', () => fn.version().startsWith('PostgreSQL'), true)
check('pgBackendPid', () => fn.pgBackendPid().gt(0), true)
check('pgIsInRecovery', () => fn.pgIsInRecovery(), false)
check(
  'inetClientAddr',
  () => fn.inetClientAddr().isNotDistinctFrom(sql`inet_client_addr()`.as(pg.inet.nullable())),
  true,
)
check('pgCurrentXactId', () => fn.pgCurrentXactId().matches('^\\d+$'), true)
check('pgTypeof', s => fn.pgTypeof(s.at), 'timestamp with time zone')
check('pgColumnSize', s => fn.pgColumnSize(s.big), 8)
check('pgRelationSize', (_, v) => fn.pgRelationSize(v('serial_table', text)), 0)
check('pgTotalRelationSize', () => fn.pgTotalRelationSize('fixed'), 8192)
check('pgSizePretty', s => fn.pgSizePretty(s.n.times(10_240)), '70 kB')
check('pgAdvisoryXactLock', (_, v) => fn.pgAdvisoryXactLock(v(1n, int8)), undefined)
check('pgAdvisoryXactLockShared', s => fn.pgAdvisoryXactLockShared(s.n, 1), undefined)
check('pgTryAdvisoryXactLock', s => fn.pgTryAdvisoryXactLock(fn.hashtext(s.text)), true)
check(
  'pgTryAdvisoryXactLockShared',
  (s, v) => fn.pgTryAdvisoryXactLockShared(s.n, v(2, int4)),
  true,
)
check('pgAdvisoryLock', () => fn.concat(fn.pgAdvisoryLock(3), fn.pgAdvisoryUnlock(3)), 't')
check(
  'pgAdvisoryLockShared',
  () => fn.concat(fn.pgAdvisoryLockShared(3), fn.pgAdvisoryUnlockShared(3)),
  't',
)
check(
  'pgTryAdvisoryLock',
  () => fn.concat(fn.pgTryAdvisoryLock(4, 4), fn.pgAdvisoryUnlock(4, 4)),
  'tt',
)
check(
  'pgTryAdvisoryLockShared',
  () => fn.concat(fn.pgTryAdvisoryLockShared(4), fn.pgAdvisoryUnlockShared(4)),
  'tt',
)
check('pgAdvisoryUnlock', () => fn.pgAdvisoryUnlock(5), false)
check('pgAdvisoryUnlockShared', () => fn.pgAdvisoryUnlockShared(5), false)
check(
  'pgAdvisoryUnlockAll',
  () => fn.concat(fn.pgAdvisoryLock(6), fn.pgAdvisoryUnlockAll(), fn.pgAdvisoryUnlock(6)),
  'f',
)

for (const name of ['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh'] as const) {
  check(name, (_, v) => rounded(fn[name](v(0.5, float8))), Math[name](0.5).toFixed(3))
}
check('cot', () => rounded(fn.cot(0.5)), (1 / Math.tan(0.5)).toFixed(3))
