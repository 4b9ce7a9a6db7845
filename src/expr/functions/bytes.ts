import type { Node } from '../../ast/expression.js'
import { call, literal } from '../../ast/nodes.js'
import { isBytes } from '../../common/js-values.js'
import { oneOf } from '../../common/option-checks.js'
import type { Pg, TypeInfo } from '../../types/info.js'
import { bytea, int4, int8AsNumber, text } from '../../types/pg.js'
import type { SqlType } from '../../types/sql-type.js'
import { type Arguments, argument, defineFunction, type SqlFunction } from '../define.js'
import { type Expr, make } from '../expr.js'
import { exactOperand, isNullable, type Operand } from '../operand.js'
import { Typed } from '../typed.js'

const FORMATS = ['base64', 'hex', 'escape'] as const

/** A function of bytes. It takes text as its UTF-8. */
type OfBytes<T extends TypeInfo> = <N extends null = never>(
  value: Operand<Pg['bytea'], N> | Operand<Pg['text'], N>,
) => Expr<T, NoInfer<N>>

function bytesNode(value: unknown, name: string): Node {
  const isBinary = value instanceof Typed ? value.type.kind === 'bytea' : isBytes(value)
  if (isBinary) return argument(value, bytea, name)
  return call('convert_to', [argument(value, text, name), literal('UTF8')])
}

function ofBytes<T extends TypeInfo>(name: string, result: SqlType<T>): OfBytes<T> {
  return value => make(call(name, [bytesNode(value, name)]), result, isNullable(value))
}

/** `sha224`: the hash of bytes, or of the UTF-8 of text. */
export const sha224 = ofBytes('sha224', bytea)
/** `sha256`: the hash of bytes, or of the UTF-8 of text. */
export const sha256 = ofBytes('sha256', bytea)
/** `sha384`: the hash of bytes, or of the UTF-8 of text. */
export const sha384 = ofBytes('sha384', bytea)
/** `sha512`: the hash of bytes, or of the UTF-8 of text. */
export const sha512 = ofBytes('sha512', bytea)
/** `octet_length`: the number of bytes. */
export const octetLength = ofBytes('octet_length', int4)
/** `bit_length`: the number of bits. */
export const bitLength = ofBytes('bit_length', int4)
/** `bit_count`: the number of bits that are set. */
export const bitCount = ofBytes('bit_count', int8AsNumber)
/** `crc32`. It needs PostgreSQL 18. */
export const crc32 = ofBytes('crc32', int8AsNumber)

/**
 * `encode`: bytes as text.
 * @example fn.encode(fn.sha256(u.email), 'hex')
 */
export function encode<N extends null = never>(
  bytes: Operand<Pg['bytea'], N>,
  format: (typeof FORMATS)[number],
): Expr<Pg['text'], NoInfer<N>> {
  const args = [argument(bytes, bytea, 'encode'), literal(oneOf(format, FORMATS, 'The format'))]
  return make(call('encode', args), text, isNullable(bytes))
}

/** `decode`: the bytes that `encode` made this text of. */
export function decode<N extends null = never>(
  encoded: Operand<Pg['text'], N>,
  format: (typeof FORMATS)[number],
): Expr<Pg['bytea'], NoInfer<N>> {
  const args = [argument(encoded, text, 'decode'), literal(oneOf(format, FORMATS, 'The format'))]
  return make(call('decode', args), bytea, isNullable(encoded))
}

/** `convert_to(text, encoding)`: text as bytes, in an encoding such as `'UTF8'`. */
export const convertTo = defineFunction('convert_to', [text, text], bytea)
/** `convert_from(bytes, encoding)`: bytes as text. */
export const convertFrom: SqlFunction<Arguments<[typeof bytea, typeof text]>, Pg['text'], never> = (
  ...[bytes, encoding]
) => {
  // Left to be taken for a name, the encoding would give the result the collation "C".
  const name = exactOperand(encoding, text, 'an argument of convert_from')
  const node = call('convert_from', [argument(bytes, bytea, 'convert_from'), name])
  return make(node, text, isNullable(bytes) || isNullable(encoding))
}
/** `get_byte(bytes, index)`: counting from 0. */
export const getByte = defineFunction('get_byte', [bytea, int4], int4)
/** `set_byte(bytes, index, value)`. */
export const setByte = defineFunction('set_byte', [bytea, int4, int4], bytea)
/** `get_bit(bytes, index)`: counting from 0. */
export const getBit = defineFunction('get_bit', [bytea, int8AsNumber], int4)
/** `set_bit(bytes, index, value)`. */
export const setBit = defineFunction('set_bit', [bytea, int8AsNumber, int4], bytea)
