// The operators and functions of 0.1.0. template.ts explains the templates.
import { hasComparisons, isNumber, named, numberKinds, ofKind } from '../types.js'
import { anyType, isInteger, isMoment, isRange, on, once } from './template.js'

const COMPARE = '<eq|ne|gt|gte|lt|lte>'
const BOUNDS = `<|, '[]'|, '()'|, '(]'>`

const general = [
  ...on(anyType, {
    '<T>.<isNull|isNotNull>()': 'bool!',
    '<T>.nullable()': 'T?',
    '<T>.cast(pg.text)': 'text',
    '<T>.cast(<type T>)': 'T',
    'fn.coalesce(<T>, <some T>)': 'T',
    'fn.coalesce(<T>, <some T>, <some T!>)': 'T!',
    'fn.<greatest|least>(<T>, <some T>)': 'T',
    'fn.nullif(<T>, <some T>)': 'T?',
    'sql.case(<type T>).when(<bool>, <some T!>).else(<some T!>)': 'T!',
    'sql.case(<type T>).when(<bool>, <some T>).when(<bool>, null).end()': 'T?',
    '<scalar T>': 'T?',
    'sql`coalesce(${<T>})`.as(<type T>.nullable())': 'T?',
    'fn.array(<T!>, <some T!>)': 'T[]!',
    'fn.array(<T?>, <some T>)': 'T?[]!',
    'fn.concat(<T>, <some text>)': 'text!',
    'fn.concatWs(<some text>, <T>, <any>)': 'text',
    'fn.toJsonb(<T>)': 'shaped',
    'fn.jsonbBuildObject({ a: <T>, "b\'": <any> })': 'shaped!',
    'fn.jsonbBuildArray(<T>, <any>)': 'shaped!',
  }),
  ...on(hasComparisons, {
    '<T>.eq(<like T>)': 'bool',
    [`<T>.${COMPARE}(<like T>)`]: 'bool',
    [`<T>.${COMPARE}(sql.<any|all>(<select T>))`]: 'bool?',
    [`<T>.${COMPARE}(sql.<any|all>(<T?[]>))`]: 'bool?',
    '<T>.<between|notBetween>(<like T>, <like T>)': 'bool',
    '<T>.<isDistinctFrom|isNotDistinctFrom>(<like T>)': 'bool!',
    '<T>.<isDistinctFrom|isNotDistinctFrom>(<value T?>)': 'bool!',
    '<T>.<in|notIn>(<list T>)': 'bool',
    '<T>.<in|notIn>(<like T[]>)': 'bool?',
    '<T>.<in|notIn>(<select T>)': 'bool?',
    [`sql.row(<T>, <int4>).${COMPARE}([<like T>, <like int4>])`]: 'bool',
    'sql.row(<T>, <int4>).in(<pairs T>)': 'bool?',
    'sql.row(<T>, <text>).in([[<like T>, <like text>], [<value T>, <value text>]])': 'bool?',
    'sql.row(<int4>, <T>).in(Array(<0|1|2|3|3|3|3|3|40|300>).fill([<value int4>, <value T>]))':
      'bool?',
  }),
  ...on(once, {
    '<and|or>(<bool>, <bool>)': 'bool',
    '<and|or>(<bool>, <and|or>(), not(<bool>))': 'bool',
    '<and|or>()': 'bool!',
    'not(<bool>)': 'bool',
    'exists(<select any>)': 'bool!',
    '<count>.scalar()': 'int8AsNumber!',
    'fn.<now|clockTimestamp|currentDate|random|genRandomUuid>().isNull()': 'bool!',
    "sql.function('repeat', [pg.text, pg.int4], pg.text)(<some text>, 2)": 'text',
    "sql.operator('&', [pg.int4, pg.int4], pg.int4)(<some int4>, <some int4>)": 'int4',
  }),
]

const numbers = [
  ...numberKinds.flatMap(kind => {
    return on(isNumber, { [`<T>.<plus|minus|times|dividedBy>(<${kind}>)`]: `with_${kind}` })
  }),
  ...on(isNumber, {
    '<T>.<plus|minus|times|dividedBy>(<value term>)': 'term',
    '<T>.negate()': 'plain',
    'fn.abs(<T>)': 'plain',
    'fn.<round|floor|ceil>(<T>)': 'rounded',
    'fn.round(<T>, <1|0|-1>)': 'numeric',
    'fn.sqrt(fn.abs(<T>))': 'float8',
    'fn.power(<T>, <2|0|3>)': 'float8',
    "fn.toChar(<T>, '990D9')": 'text',
    'fn.toTimestamp(fn.least(fn.abs(<T>).cast(pg.float8), 1e9))': 'timestamptz!',
    '<int2>.cast(<type T>)': 'T',
  }),
  ...on(type => isInteger(type) || type.kind === 'numeric', {
    '<T>.mod(<value term>)': 'term',
    '<T>.mod(<numeric>)': 'numeric',
  }),
]

const texts = on(ofKind('text'), {
  '<T>.<like|notLike|ilike|notIlike>(<some text>)': 'bool',
  "<T>.<similarTo|notSimilarTo|matches|notMatches|imatches|notImatches>(<'a'|'A%'|'^a.'>)": 'bool',
  '<T>.<startsWith|endsWith|contains>(<some text>)': 'bool',
  '<T>.concat(<some text>)': 'text',
  '<text>.cast(<type T>)': 'T',
  'fn.<upper|lower|initcap|md5|trim|ltrim|rtrim>(<T>)': 'text',
  'fn.<trim|ltrim|rtrim>(<T>, <text>)': 'text',
  'fn.<left|right|substr>(<T>, <some int2>)': 'text',
  'fn.substr(<T>, <some int4>, 2)': 'text',
  "fn.<lpad|rpad>(<T>, <2|5><|, '.'>)": 'text',
  'fn.replace(<T>, <some text>, <some text>)': 'text',
  "fn.regexpReplace(<T>, 'a', <some text><|, 'g'>)": 'text',
  'fn.splitPart(<T>, <some text>, <1|2|-1>)': 'text',
  'fn.length(<T>)': 'int4',
  'fn.strpos(<T>, <some text>)': 'int4',
  "fn.toTsvector('simple', <T>)": 'tsvector',
  "fn.<plaintoTsquery|phrasetoTsquery|websearchToTsquery>('english', <T>)": 'tsquery',
  "fn.tsHeadline('simple', <T>, <some tsquery>)": 'text',
})

const fullText = on(ofKind('tsvector'), {
  '<T>.matches(<some tsquery>)': 'bool',
  '<T>.concat(<some T>)': 'T',
  "fn.setweight(<T>, 'A')": 'T',
  'fn.<tsRank|tsRankCd>(<T>, <some tsquery><|, 1>)': 'float4',
  "fn.toTsquery('simple', 'fat & cat')": 'tsquery',
})

const times = [
  ...on(ofKind('timestamptz', 'timestamp', 'time', 'interval'), {
    '<T>.<plus|minus>(<some interval>)': 'T',
    '<T>.minus(<T>)': 'interval',
    "fn.extract(<'hour'|'second'|'epoch'>, <T>)": 'float8',
    "fn.toChar(<T>, 'HH24:MI')": 'text',
  }),
  ...on(isMoment, {
    "fn.dateTrunc(<'day'|'month'|'second'>, <T>)": 'T',
    'fn.age(<T>, <some T>)': 'interval',
    '<T>.cast(pg.date)': 'date',
    '<date>.cast(<type T>)': 'T',
  }),
  ...on(ofKind('timestamptz'), {
    "<T>.atTimeZone('Asia/Tokyo')": 'timestamp',
    "fn.dateTrunc('day', <T>, 'Europe/Oslo')": 'T',
  }),
  ...on(ofKind('timestamp'), { "<T>.atTimeZone('Asia/Tokyo')": 'timestamptz' }),
  ...on(ofKind('date'), {
    '<T>.<plus|minus>(<some int4>)': 'T',
    '<T>.<plus|minus>(<some interval>)': 'timestamp',
    '<T>.minus(<T>)': 'int4',
    "fn.dateTrunc('month', <T>)": 'timestamp',
    "fn.extract(<'year'|'isodow'|'epoch'>, <T>)": 'float8',
    'fn.age(<T>, <some T>)': 'interval',
  }),
  ...on(ofKind('interval'), {
    '<T>.<times|dividedBy>(<like float8>)': 'T',
    "fn.dateTrunc('hour', <T>)": 'T',
  }),
]

const arrays = on(ofKind('array'), {
  '<T>.<has|hasNot>(<some element!>)': 'bool',
  '<T>.<contains|containedBy|overlaps|notOverlaps>(<like T>)': 'bool',
  '<T>.<append|prepend|addIfAbsent>(<some element!>)': 'T!',
  '<T>.remove(<some element!>)': 'T',
  '<T>.concat(<some T>)': 'T',
  '<T>.at(<some int4>)': 'element?',
  'fn.cardinality(<T>)': 'int4',
  'fn.arrayLength(<T><|, 2>)': 'int4?',
  'fn.arrayPosition(<T>, <some element>)': 'int4?',
  'fn.arrayToString(<T>, <some text>)': 'text',
})

const json = [
  ...on(named('jsonb', 'boxed', 'json'), {
    "<T>.get(<'a'|'b'|0|-1>)": 'plain?',
    '<T>.get(<text>)': 'plain?',
    "<T>.getText(<'a'|1>)": 'text?',
    '<T>.getText(<int4>)': 'text?',
    "<T>.getPath(<['b', 'c']|[0]|[]>)": 'plain?',
    "<T>.getPathText(<['b', 'c']|[2]>)": 'text?',
  }),
  ...on(named('jsonb', 'boxed'), {
    '<T>.<contains|containedBy>(<like jsonb>)': 'bool',
    '<T>.merge(<some jsonb>)': 'T',
    "<T>.set(<['0']|['0', '1']>, <some jsonb>)": 'T',
    "<T>.delete(<'a'|0>)": 'jsonb',
    "<T>.deletePath(['0', '1'])": 'jsonb',
  }),
  ...on(named('doc'), {
    "<T>.get(<'name'|'tags'|'inner'>)": 'shaped',
    "<T>.<get|getText>('n').cast(pg.text)": 'text?',
    "<T>.getText('name')": 'text',
    "<T>.getPath(<['inner', 'a']|['tags', 0]>)": 'shaped?',
    "<T>.getPathText(<['inner', 'a']|['tags', 0]>)": 'text?',
    '<T>.<contains|containedBy>(<some T>)': 'bool',
    '<T>.merge(<some T>)': 'T',
    "<T>.set(<['name'], 'c'|['inner', 'a'], null|['n'], 1>)": 'T',
    "<T>.delete(<'n'|'name'>)": 'shaped',
    "<T>.deletePath(<['tags', 0]|['inner', 'a']>)": 'shaped',
    "fn.jsonbArrayLength(<T>.get('tags'))": 'int4',
  }),
  ...on(ofKind('jsonb'), {
    '<T>.hasKey(<some text>)': 'bool',
    '<T>.<hasAnyKey|hasAllKeys>(<some text[]>)': 'bool',
    '<T>.<pathExists|pathMatches>(<some jsonpath>)': 'bool?',
    'fn.jsonbTypeof(<T>)': 'text',
    'fn.jsonbPathExists(<T>, <some jsonpath>)': 'bool',
    'fn.jsonbPathQueryFirst(<T>, <some jsonpath>)': 'jsonb?',
    'fn.jsonbPathQueryArray(<T>, <some jsonpath>)': 'shaped',
  }),
]

const ranges = [
  ...on(isRange, {
    '<T>.has(<some element>)': 'bool',
    '<T>.<contains|containedBy|overlaps|isLeftOf|isRightOf|isAdjacentTo>(<some T>)': 'bool',
    '<T>.<contains|containedBy|overlaps>(<range>)': 'bool',
    '<T>.<overlaps|isLeftOf|isAdjacentTo>(<multirange>)': 'bool',
    '<T>.<union|intersect|minus>(<some T>)': 'T',
    'fn.<lower|upper>(<T>)': 'element?',
    'fn.<isEmpty|lowerInc|upperInc|lowerInf|upperInf>(<T>)': 'bool',
  }),
  ...on(ofKind('range'), { 'fn.multirange(<T!>, <T!>)': 'multirange!' }),
  ...['int4range', 'int8range', 'numrange', 'daterange', 'tsrange', 'tstzrange'].flatMap(name => {
    return on(named(name), {
      [`fn.${name}(<some element>, null${BOUNDS})`]: 'T!',
      [`fn.${name}(null, <some element>${BOUNDS})`]: 'T!',
    })
  }),
]

export const operators = [general, numbers, texts, fullText, times, arrays, json, ranges].flat()
