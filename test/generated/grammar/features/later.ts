// The operators and functions that came after 0.1.0. template.ts explains the templates.
import { hasComparisons, isNumber, named, numberKinds, ofKind } from '../types.js'
import { anyType, isInteger, isMoment, needing, on, once } from './template.js'

const general = [
  ...on(anyType, {
    '<T!>.notNull()': 'T!',
    'fn.<numNulls|numNonnulls>(<T>, <any>)': 'int4!',
    "fn.format('%s %L', <T>, <any>)": 'text!',
    'fn.toJson(<T>).cast(pg.text)': 'text',
    'fn.pgTypeof(<T>).isNull()': 'bool!',
    'fn.arrayFill(<T!>, 2)': 'T[]!',
    'fn.arrayFrom(sql.select(<values T>).cols(v => v.nullable()))': 'T?[]!',
  }),
  ...on(hasComparisons, { '<T>.<eq|lt>(<literal T>)': 'bool' }),
  ...on(ofKind('bool'), {
    '<T>.<isTrue|isNotTrue|isFalse|isNotFalse|isUnknown|isNotUnknown>()': 'bool!',
  }),
  ...on(once, {
    '(<andOpt|orOpt>(undefined, <bool>, <bool>) ?? or())': 'bool',
    'fn.<statementTimestamp|localtime|localtimestamp|pi>().isNull()': 'bool!',
    '<int4>.<eq|gt>(sql.literal(<1|-7|2.5|3n>))': 'bool',
  }),
]

const numbers = [
  ...['int4', 'numeric', 'float8'].flatMap(kind => {
    const narrower = named(...numberKinds.slice(0, numberKinds.indexOf(kind)))
    return on(narrower, { [`fn.<coalesce|greatest|least>(<T>, <${kind}>)`]: kind })
  }),
  ...on(isInteger, {
    "<T>.<plus|times|dividedBy>(<'2.0'|'-0.5'>)": 'numeric',
    "fn.coalesce(<T>, '1.5')": 'numeric!',
    'fn.<bitwiseAnd|bitwiseOr|bitwiseXor>(<T>, <some int2>)': 'plain',
    'fn.<shiftLeft|shiftRight>(<T>, 1)': 'plain',
    'fn.<gcd|lcm>(<T>, 6)': 'int8',
    'fn.factorial(fn.abs(<T>.mod(5)))': 'numeric',
    'fn.div(<T>, <some numeric>)': 'numeric',
    'fn.toHex(<T>)': 'text',
  }),
  ...on(isNumber, {
    'fn.<trunc|sign>(<T>)': 'rounded',
    'fn.trunc(<T>, 1)': 'numeric',
    'fn.<exp|ln|log10|log>(fn.sign(<T>).plus(2)).gt(1)': 'bool',
    'fn.<cbrt|degrees|radians|sin|cos|tan|cot|atan|tanh>(<T>).gt(0.3)': 'bool',
    'fn.<asin|acos|sinh|cosh>(fn.sign(<T>)).gt(0.3)': 'bool',
    'fn.atan2(<T>, <some float8>).gt(0.3)': 'bool',
    'fn.widthBucket(<T>, 0, 4, 2)': 'int4',
  }),
  ...on(ofKind('numeric'), { 'fn.scale(<T>)': 'int4?', 'fn.trimScale(<T>)': 'numeric' }),
]

const texts = on(ofKind('text'), {
  '<T>.<istartsWith|iendsWith|icontains>(<some text>)': 'bool',
  "<T>.collate('C').<eq|lt>(<like T>)": 'bool',
  'fn.<reverse|quoteIdent|quoteLiteral|normalize>(<T>)': 'text',
  "fn.translate(<T>, <some text>, 'xy')": 'text',
  'fn.repeat(<T>, 2)': 'text',
  'fn.overlay(<T>, <some text>, 2)': 'text',
  'fn.<ascii|hashtext|octetLength|bitLength>(<T>).gt(3)': 'bool',
  'fn.chr(fn.length(<T>).plus(65))': 'text',
  "fn.toNumber(fn.length(<T>).cast(pg.text), '99')": 'numeric?',
  'fn.stringToArray(<T>, <some text>)': 'text[]',
  "fn.regexpSplitToArray(<T>, 'a')": 'text[]',
  "fn.regexpMatch(<T>, '(a)(b)?')": 'text?[]?',
  "fn.regexpLike(<T>, 'a'<|, 'i'>)": 'bool',
  "fn.<regexpCount|regexpInstr>(<T>, 'a')": 'int4',
  "fn.regexpSubstr(<T>, 'a.')": 'text?',
  'fn.<similarity|wordSimilarity|strictWordSimilarity>(<T>, <some text>)': 'float4',
  'fn.<similarityDistance|wordSimilarityDistance>(<T>, <some text>)': 'float4',
  'fn.<isSimilar|isWordSimilar>(<T>, <some text>)': 'bool',
  'fn.<sha224|sha256|sha384|sha512>(<T>)': 'bytea',
  "fn.convertFrom(fn.convertTo(<T>, 'UTF8'), 'UTF8')": 'text',
  'fn.jsonbObject(fn.array(<T!>), fn.array(<text>))': 'shaped!',
})

const binary = [
  ...on(ofKind('bytea'), {
    "fn.encode(<T>, <'hex'|'base64'|'escape'>)": 'text',
    "fn.decode(fn.encode(<T>, 'hex'), 'hex')": 'T',
    'fn.<octetLength|bitLength>(<T>)': 'int4',
    'fn.bitCount(<T>)': 'int8AsNumber',
    'fn.<getByte|getBit>(fn.sha256(<T>), 1)': 'int4',
    'fn.<setByte|setBit>(fn.sha256(<T>), 1, 1)': 'T',
  }),
  ...on(ofKind('inet'), {
    'fn.host(<T>)': 'text',
    'fn.masklen(<T>)': 'int4',
    'fn.network(<T>)': 'cidr',
    'fn.isInSubnet(<T>, <some inet>)': 'bool',
  }),
]

const times = [
  ...on(isMoment, {
    '<T>.<eq|lt|isDistinctFrom>(<date>)': 'bool',
    '<date>.<gte|ne>(<T>)': 'bool',
    '<T>.between(<timestamp>, <timestamptz>)': 'bool',
    '<date>.<in|notIn>(<select T>)': 'bool?',
    "fn.dateBin('15 minutes', <T>, <some T!>)": 'T',
    'fn.isFinite(<T>)': 'bool',
  }),
  ...on(ofKind('interval'), { 'fn.<justifyDays|justifyHours|justifyInterval>(<T>)': 'T' }),
  ...on(ofKind('date'), { "fn.toDate(fn.toChar(<T>, 'YYYY-MM'), 'YYYY-MM')": 'T' }),
  ...on(ofKind('int2', 'int4'), {
    'fn.makeInterval({ days: <T>, secs: <some float4> })': 'interval',
    'fn.makeDate(2024, 1, fn.abs(<T>.mod(9)).plus(1))': 'date',
    'fn.makeTime(1, 2, fn.abs(<T>.mod(9)))': 'time',
    'fn.makeTimestamp(2024, 1, 2, 3, 4, fn.abs(<T>.mod(9)))': 'timestamp',
    "fn.makeTimestamptz(2024, 1, 2, 3, 4, fn.abs(<T>.mod(9))<|, 'UTC'>)": 'timestamptz',
  }),
]

const containers = [
  ...on(ofKind('array'), {
    'fn.<arrayLower|arrayUpper|arrayNdims>(<T>)': 'int4?',
    'fn.arrayPositions(<T>, <some element>)': 'int4[]',
    'fn.arrayReplace(<T>, <some element>, <some element!>)': 'T',
    'fn.arraySlice(<T>, <value int4>, 2)': 'T',
    'fn.trimArray(<T>, 0)': 'T',
  }),
  ...on(ofKind('jsonb'), {
    "fn.jsonbPathMatch(<T>, '$.a == 1')": 'bool?',
    'fn.jsonbPretty(<T>)': 'text',
    'fn.jsonbStripNulls(<T>)': 'jsonb',
    'fn.jsonbInsert(fn.jsonbBuildArray(<T>), [0], <some jsonb><|, { after: true }>)': 'jsonb',
  }),
  ...on(ofKind('range'), { 'fn.rangeMerge(<T>, <some T>)': 'T' }),
]

export const laterOperators = [
  ...needing(['after 0.1.0'], [general, numbers, texts, binary, times, containers].flat()),
  ...needing(
    ['after 0.1.0', 'PostgreSQL 18'],
    [
      ...on(ofKind('array'), {
        'fn.<arraySort|arrayReverse>(<T>)': 'T',
        'fn.cardinality(fn.arraySample(fn.arrayShuffle(<T>), 0))': 'int4',
      }),
      ...on(ofKind('text'), { 'fn.casefold(<T>)': 'text', 'fn.crc32(<T>)': 'int8AsNumber' }),
      ...on(ofKind('uuid'), {
        'fn.uuidExtractVersion(<T>)': 'int2?',
        'fn.uuidExtractTimestamp(<T>)': 'timestamptz?',
      }),
      ...on(once, { 'fn.<uuidv7|randomNormal>().isNull()': 'bool!' }),
    ],
  ),
]
