import type { Node } from '../../ast/expression.js'
import { call, keyword } from '../../ast/nodes.js'
import { oneOf } from '../../common/option-checks.js'
import type { Pg } from '../../types/info.js'
import { array, int4, int8, numeric, text } from '../../types/pg.js'
import { argument, defineFunction } from '../define.js'
import { type Expr, make } from '../expr.js'
import { isNullable, type Operand, valueNode } from '../operand.js'
import { Typed } from '../typed.js'

const FORMS = ['NFC', 'NFD', 'NFKC', 'NFKD'] as const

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
/** `md5`, in hex. */
export const md5 = defineFunction('md5', [text], text)
/** `translate(text, from, to)`: replaces each character of `from` by that of `to`. */
export const translate = defineFunction('translate', [text, text, text], text)
/** `repeat(text, count)`. */
export const repeat = defineFunction('repeat', [text, int4], text)
/** `reverse`. */
export const reverse = defineFunction('reverse', [text], text)
/** `overlay(text, replacement, start, count?)`: replaces characters, counting from 1. */
export const overlay = defineFunction('overlay', [text, text, int4, int4.optional()], text)
/** `ascii`: the code point of the first character. */
export const ascii = defineFunction('ascii', [text], int4)
/** `chr`: the character with this code point. */
export const chr = defineFunction('chr', [int4], text)
/** `to_hex`. */
export const toHex = defineFunction('to_hex', [int8], text)
/** `to_number(text, format)`. */
export const toNumber = defineFunction('to_number', [text, text], numeric.nullable())
/** `quote_ident`: as an identifier in SQL. */
export const quoteIdent = defineFunction('quote_ident', [text], text)
/** `quote_literal`: as a string in SQL. */
export const quoteLiteral = defineFunction('quote_literal', [text], text)
/** `casefold`: in a form for comparing without case. It needs PostgreSQL 18. */
export const casefold = defineFunction('casefold', [text], text)
/** `hashtext`: a hash, such as for the key of an advisory lock. */
export const hashtext = defineFunction('hashtext', [text], int4)
/** `string_to_array(text, separator)`. */
export const stringToArray = defineFunction('string_to_array', [text, text], array(text))

/** `normalize`: in one of Unicode's normal forms, by default NFC. */
export function normalize<N extends null = never>(
  value: Operand<Pg['text'], N>,
  form: (typeof FORMS)[number] = 'NFC',
): Expr<Pg['text'], NoInfer<N>> {
  const args = [argument(value, text, 'normalize'), keyword(oneOf(form, FORMS, 'The normal form'))]
  return make(call('normalize', args), text, isNullable(value))
}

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

/**
 * `format`: puts the arguments in place of `%s`, and quotes them as names for `%I` or as strings for `%L`.
 * @example fn.format('%s is %s', u.username, u.age)
 */
export function format<N extends null = never>(
  pattern: Operand<Pg['text'], N>,
  ...parts: (string | Typed)[]
): Expr<Pg['text'], NoInfer<N>> {
  const args = [argument(pattern, text, 'format'), ...parts.map(partNode)]
  return make(call('format', args), text, isNullable(pattern))
}
