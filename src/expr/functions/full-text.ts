import { call, literal } from '../../ast/nodes.js'
import { oneOf } from '../../common/option-checks.js'
import { encodeValue } from '../../types/encode.js'
import type { Pg, TypeInfo } from '../../types/info.js'
import { float4, int4, text, tsquery, tsvector } from '../../types/pg.js'
import type { SqlType } from '../../types/sql-type.js'
import { type Arguments, argumentNodes, defineFunction, type Parameter } from '../define.js'
import { type Expr, make } from '../expr.js'
import { isNullable } from '../operand.js'
import type { NullOf, Typed } from '../typed.js'

/** A function whose first argument names a text search configuration, such as `'english'`. */
type Configured<Args extends unknown[], T extends TypeInfo> = <Given extends Args>(
  configuration: string,
  ...args: Given
) => Expr<T, NullOf<Given[number]>>

// The configuration is written into the SQL, because an index on the expression needs it there.
function configured<const Parameters extends readonly Parameter[], T extends TypeInfo>(
  name: string,
  parameters: Parameters,
  result: SqlType<T>,
): Configured<Arguments<Parameters>, T> {
  return (configuration, ...args) => {
    const first = literal(`${encodeValue(text, configuration, `the configuration of ${name}`)}`)
    const nodes = [first, ...argumentNodes(name, parameters, args)]
    return make(call(name, nodes), result, args.some(isNullable))
  }
}

/** `to_tsvector(configuration, text)`. */
export const toTsvector = configured('to_tsvector', [text], tsvector)
/** `to_tsquery(configuration, text)`, for text in the tsquery syntax. */
export const toTsquery = configured('to_tsquery', [text], tsquery)
/** `plainto_tsquery(configuration, text)`: all of the words. */
export const plaintoTsquery = configured('plainto_tsquery', [text], tsquery)
/** `phraseto_tsquery(configuration, text)`: the words in order. */
export const phrasetoTsquery = configured('phraseto_tsquery', [text], tsquery)
/** `websearch_to_tsquery(configuration, text)`, for whatever a person types into a search box. */
export const websearchToTsquery = configured('websearch_to_tsquery', [text], tsquery)
/** `ts_headline(configuration, text, query, options?)`: the text with the matches marked. */
export const tsHeadline = configured('ts_headline', [text, tsquery, text.optional()], text)
/** `ts_rank(document, query, normalization?)`. */
export const tsRank = defineFunction('ts_rank', [tsvector, tsquery, int4.optional()], float4)
/** `ts_rank_cd(document, query, normalization?)`: the rank by cover density. */
export const tsRankCd = defineFunction('ts_rank_cd', [tsvector, tsquery, int4.optional()], float4)

/** `setweight`: labels a document's words for ranking. */
export function setweight<N extends null>(
  document: Typed<Pg['tsvector'], N>,
  weight: 'A' | 'B' | 'C' | 'D',
): Expr<Pg['tsvector'], N> {
  const label = literal(oneOf(weight, ['A', 'B', 'C', 'D'], 'The weight'))
  const args = [...argumentNodes('setweight', [tsvector], [document]), label]
  return make(call('setweight', args), tsvector, isNullable(document))
}
