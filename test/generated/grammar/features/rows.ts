// The features that take or give many rows. template.ts explains the templates.

import { type Filter, isNumber, named, ofKind } from '../types.js'
import { anyType, isInteger, isRange, needing, on, once } from './template.js'

const hasExtremes: Filter = type => {
  const kinds = ['text', 'timestamptz', 'timestamp', 'date', 'time', 'interval', 'inet', 'array']
  // Whether a custom type has a `min` is for its user to know.
  return isNumber(type) || ofKind('enum', ...kinds)(type) || named('code', 'positive')(type)
}

/** Those that can also be a window function. */
const plainAggregates = [
  ...on(once, {
    'fn.count()': 'int8AsNumber!',
    'fn.count().filter(<filter>)': 'int8AsNumber!',
    "sql.aggregate('bit_or', [pg.int4], pg.int4)(<some int4>)": 'int4?',
  }),
  ...on(anyType, { 'fn.count(<T>)': 'int8AsNumber!' }),
  ...on(hasExtremes, { 'fn.<min|max>(<T>)': 'T?', 'fn.<min|max>(<T>).filter(<filter>)': 'T?' }),
  ...on(isNumber, {
    'fn.sum(<T>)': 'sum?',
    'fn.avg(<T>)': 'average?',
    'fn.<stddev|variance>(<T>)': 'float8?',
  }),
  ...on(ofKind('interval'), { 'fn.<sum|avg>(<T>)': 'T?' }),
  ...on(ofKind('bool'), { 'fn.<boolAnd|boolOr>(<T>)': 'bool?' }),
  ...on(isRange, { 'fn.rangeAgg(<T>)': 'multirange?' }),
  ...needing(
    ['after 0.1.0'],
    [
      ...on(isRange, { 'fn.rangeIntersectAgg(<T>)': 'T?' }),
      ...on(isInteger, { 'fn.<bitAnd|bitOr|bitXor>(<T>)': 'plain?' }),
      ...on(named('int2', 'int4', 'halves'), {
        'fn.<stddevPop|varPop>(<T>)': 'float8?',
        'fn.<corr|covarPop|covarSamp|regrSlope|regrIntercept|regrR2>(<T>, <int4>)': 'float8?',
        'fn.<regrAvgx|regrAvgy|regrSxx|regrSyy|regrSxy>(<T>, <int4>)': 'float8?',
        'fn.regrCount(<T>, <some float8>)': 'int8AsNumber!',
      }),
    ],
  ),
  ...needing(['after 0.1.0', 'PostgreSQL 18'], on(anyType, { 'fn.anyValue(<literal T>)': 'T?' })),
]

export const aggregates = [
  ...plainAggregates,
  ...on(anyType, {
    'fn.count(<T>).distinct()': 'int8AsNumber!',
    'fn.arrayAgg(<T!>).orderBy(<order>)': 'T[]?',
    'fn.arrayAgg(<T?>).orderBy(<order>).filter(<filter>)': 'T?[]?',
    'fn.arrayAgg(<T?>).distinct()': 'T?[]?',
    'fn.jsonbAgg(<T>).orderBy(<order>)': 'shaped?',
    'fn.jsonbObjectAgg(<text!>, <T>).orderBy(<order>)': 'shaped?',
    "fn.<mode()|percentileDisc(0.5)>.withinGroup(<T><|, 'desc'>)": 'T?',
  }),
  ...needing(['after 0.1.0'], on(anyType, { 'fn.jsonAgg(<T>).orderBy(<order>)': 'json?' })),
  ...on(ofKind('int4'), { 'fn.arrayAgg(fn.array(<int4!>)).orderBy(<order>)': 'matrix?' }),
  ...on(isNumber, { 'fn.percentileCont(0.25).withinGroup(<T>)': 'float8?' }),
  ...on(ofKind('interval'), { 'fn.percentileCont(0.5).withinGroup(<T>)': 'T?' }),
  ...on(ofKind('text'), { 'fn.stringAgg(<T>, <some text>).orderBy(<order>)': 'text?' }),
]

export const windowFunctions = [
  ...plainAggregates.map(feature => ({ ...feature, name: `${feature.name}.over(<window>)` })),
  ...on(once, {
    'fn.<rank|denseRank>().over(<window>)': 'int8AsNumber!',
    'fn.<percentRank|cumeDist>().over(<window>)': 'float8!',
    'fn.rowNumber().over(<ranking>)': 'int8AsNumber!',
    'fn.ntile(2).over(<ranking>)': 'int4!',
  }),
  ...on(anyType, {
    'fn.<lag|lead|firstValue|lastValue>(<T>).over(<ranking>)': 'T?',
    'fn.<lag|lead>(<T>, <value int4>, <some T>).over(<ranking>)': 'T',
    'fn.nthValue(<T>, 2).over(<ranking>)': 'T?',
    'fn.arrayAgg(<T?>).over(<ranking>)': 'T?[]?',
  }),
]

/** A result is one column, or several as `key: type, key: type`. */
export const setFunctions = [
  ...on(once, { 'fn.generateSeries(<value int4>, 3<|, 2>)': 'int4!' }),
  ...on(ofKind('int8', 'numeric'), {
    'fn.generateSeries(fn.greatest(<T>.mod(3), 0), 3)': 'plain!',
  }),
  ...on(named('timestamptz', 'timestamptzAsString', 'epoch', 'timestamp'), {
    "fn.generateSeries(<T>, <some T>, '1 year')": 'T!',
  }),
  ...on(ofKind('array'), {
    'fn.unnest(<T>)': 'element?',
    'fn.unnest(<T>).withOrdinality()': 'value: element?, ordinality: int8AsNumber!',
    'fn.unnest({ x: <T>, y: <text[]> })': 'x: element?, y: text?',
  }),
  ...on(named('doc'), {
    "fn.jsonbArrayElements(<T>.get('tags'))": 'shaped!',
    "fn.jsonbArrayElementsText(<T>.get('tags'))": 'text?',
    'fn.jsonbEach(<T>)': 'key: text!, value: shaped!',
    'fn.jsonbEachText(<T>)': 'key: text!, value: text?',
  }),
  ...on(ofKind('jsonb'), { 'fn.jsonbPathQuery(<T>, <some jsonpath>)': 'jsonb!' }),
  ...needing(
    ['after 0.1.0'],
    [
      ...on(ofKind('array'), { 'fn.generateSubscripts(<T>)': 'int4!' }),
      ...on(ofKind('text'), {
        "fn.<stringToTable|regexpSplitToTable>(<T>, 'a')": 'text!',
        "fn.regexpMatches(<T>, '(a)(b)?', 'g')": 'text?[]!',
      }),
      ...on(named('doc'), {
        'fn.jsonbObjectKeys(<T>)': 'text!',
        'fn.jsonbToRecord(<T!>, { name: pg.text, n: halves.nullable() })':
          'name: text!, n: halves?',
        'fn.jsonbToRecordset(fn.jsonbBuildArray(<T!>), { tags: pg.array(pg.text) })':
          'tags: text[]!',
      }),
    ],
  ),
]
