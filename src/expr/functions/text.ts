import type { Node } from '../../ast/expression.js'
import { call } from '../../ast/nodes.js'
import type { Pg } from '../../types/info.js'
import { int4, text, uuid } from '../../types/pg.js'
import { argument, defineFunction } from '../define.js'
import { type Expr, make } from '../expr.js'
import { isNullable, type Operand, valueNode } from '../operand.js'
import { Typed } from '../typed.js'

/** `initcap`: the first letter of each word in upper case. */
export const initcap = defineFunction('initcap', [text], text)
/** `length`: the number of characters. */
export const length = defineFunction('length', [text], int4)
/** `substr(text, start, count?)`, counting from 1. */
export const substr = defineFunction('substr', [text, int4, int4.optional()], text)
/** `left(text, count)`: the first characters. */
export const left = defineFunction('left', [text, int4], text)
/** `right(text, count)`: the last characters. */
export const right = defineFunction('right', [text, int4], text)
/** `strpos(text, part)`: where the part starts, counting from 1, or 0. */
export const strpos = defineFunction('strpos', [text, text], int4)
/** `btrim(text, characters?)`: without the characters, or spaces, at either end. */
export const trim = defineFunction('btrim', [text, text.optional()], text)
/** `ltrim(text, characters?)`. */
export const ltrim = defineFunction('ltrim', [text, text.optional()], text)
/** `rtrim(text, characters?)`. */
export const rtrim = defineFunction('rtrim', [text, text.optional()], text)
/** `lpad(text, length, fill?)`. */
export const lpad = defineFunction('lpad', [text, int4, text.optional()], text)
/** `rpad(text, length, fill?)`. */
export const rpad = defineFunction('rpad', [text, int4, text.optional()], text)
/** `replace(text, from, to)`. */
export const replace = defineFunction('replace', [text, text, text], text)
/** `split_part(text, separator, n)`, counting from 1. */
export const splitPart = defineFunction('split_part', [text, text, int4], text)
/** `regexp_replace(text, pattern, replacement, flags?)`. */
export const regexpReplace = defineFunction(
  'regexp_replace',
  [text, text, text, text.optional()],
  text,
)
/** `md5`, in hex. */
export const md5 = defineFunction('md5', [text], text)
/** `gen_random_uuid`. */
export const genRandomUuid = defineFunction('gen_random_uuid', [], uuid)

function partNode(part: unknown): Node {
  return part instanceof Typed ? part.node : valueNode(text, part, 'an argument of concat', true)
}

/**
 * `concat`: joins the parts as text, and skips nulls.
 * @example fn.concat(u.username, ' #', u.id)
 */
export function concat(...parts: [string | Typed, ...(string | Typed)[]]): Expr<Pg['text']> {
  return make(call('concat', parts.map(partNode)), text, false)
}

/**
 * `concat_ws`: joins the parts with a separator, and skips nulls.
 * @example fn.concatWs(', ', u.username, u.city)
 */
export function concatWs<N extends null = never>(
  separator: Operand<Pg['text'], N>,
  ...parts: [string | Typed, ...(string | Typed)[]]
): Expr<Pg['text'], NoInfer<N>> {
  const args = [argument(separator, text, 'concat_ws'), ...parts.map(partNode)]
  return make(call('concat_ws', args), text, isNullable(separator))
}
