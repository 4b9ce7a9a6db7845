// Regular expressions, and the similarity of the pg_trgm extension.
import { array, bool, float4, int4, text } from '../../types/pg.js'
import { defineFunction, defineOperator } from '../define.js'

/** `regexp_replace(text, pattern, replacement, flags?)`. */
export const regexpReplace = defineFunction(
  'regexp_replace',
  [text, text, text, text.optional()],
  text,
)
/** `regexp_match(text, pattern, flags?)`: the groups of the first match, or null if there is none. */
export const regexpMatch = defineFunction(
  'regexp_match',
  [text, text, text.optional()],
  array(text.nullable()).nullable(),
)
/** `regexp_like(text, pattern, flags?)`: whether it matches. */
export const regexpLike = defineFunction('regexp_like', [text, text, text.optional()], bool)
/** `regexp_count(text, pattern, start?, flags?)`: the number of matches. */
export const regexpCount = defineFunction(
  'regexp_count',
  [text, text, int4.optional(), text.optional()],
  int4,
)
/** `regexp_instr(text, pattern, start?, n?)`: where the nth match starts, or 0. */
export const regexpInstr = defineFunction(
  'regexp_instr',
  [text, text, int4.optional(), int4.optional()],
  int4,
)
/** `regexp_substr(text, pattern, start?, n?, flags?, group?)`: the nth match or a group of it, or null. */
export const regexpSubstr = defineFunction(
  'regexp_substr',
  [text, text, int4.optional(), int4.optional(), text.optional(), int4.optional()],
  text.nullable(),
)
/** `regexp_split_to_array(text, pattern, flags?)`. */
export const regexpSplitToArray = defineFunction(
  'regexp_split_to_array',
  [text, text, text.optional()],
  array(text),
)

/** `similarity(a, b)`: from 0 to 1. It needs pg_trgm. */
export const similarity = defineFunction('similarity', [text, text], float4)
/** `word_similarity(word, text)`: that of the most similar part of the text. It needs pg_trgm. */
export const wordSimilarity = defineFunction('word_similarity', [text, text], float4)
/** `strict_word_similarity(word, text)`: that of the most similar whole words. It needs pg_trgm. */
export const strictWordSimilarity = defineFunction('strict_word_similarity', [text, text], float4)
/** `%`: the similarity reaches its threshold. It needs pg_trgm, and a GIN or GiST index serves it. */
export const isSimilar = defineOperator('%', [text, text], bool)
/** `<%`: the word similarity reaches its threshold. It needs pg_trgm, and an index serves it. */
export const isWordSimilar = defineOperator('<%', [text, text], bool)
/** `<->`: one minus the similarity. It needs pg_trgm, and a GiST index serves an order by it. */
export const similarityDistance = defineOperator('<->', [text, text], float4)
/** `<<->`: one minus the word similarity. It needs pg_trgm, and a GiST index serves an order by it. */
export const wordSimilarityDistance = defineOperator('<<->', [text, text], float4)
