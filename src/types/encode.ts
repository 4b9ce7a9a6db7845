import { EncodeError } from '../common/errors.js'
import { arrayText, quoteElement } from './codecs/array.js'
import { Mismatch } from './codecs/codec.js'
import type { AnyType } from './sql-type.js'

/**
 * Encodes a value for the wire. `null` is SQL NULL where the type admits that, and JSON null in a
 * JSON type that does not. `subject` names the column or the parameter in an error.
 */
export function encodeValue(type: AnyType, value: unknown, subject: string): string | null {
  if (value === null && type.isNullable) return null
  try {
    return type.encode(value)
  } catch (error) {
    throw encodeError(error, type, value, subject)
  }
}

/** Turns whatever a codec threw into an error that names the subject. */
export function encodeError(
  error: unknown,
  type: AnyType,
  value: unknown,
  subject: string,
): EncodeError {
  const problem = `Bad value for ${subject} (${type.name})`
  if (!(error instanceof Mismatch)) {
    return new EncodeError(`${problem}: its own conversion threw.`, value, { cause: error })
  }
  const cure = value === null ? ' To test for null, use isNull(); to store it, .nullable().' : ''
  return new EncodeError(`${problem}: ${error.message}.${cure}`, value)
}

export function nullComparisonError(subject: string): EncodeError {
  return new EncodeError(
    `A comparison with null matches no row (${subject}). Use isNull() or isNotDistinctFrom().`,
    null,
  )
}

/**
 * Encodes one column of many rows, as the text of an array. An error names the row. `wrap` may
 * rewrite each element.
 */
export function encodeColumn(
  type: AnyType,
  values: readonly unknown[],
  subject: string,
  wrap?: (element: string) => string,
): string {
  const encode = (value: unknown, index: number): string => {
    if (value === null && type.isNullable) return 'NULL'
    try {
      return type.isBare ? type.encode(value) : quoteElement(type.encode(value))
    } catch (error) {
      throw encodeError(error, type, value, `${subject} in the row at index ${index}`)
    }
  }
  try {
    return arrayText(values, wrap ? (value, index) => wrap(encode(value, index)) : encode)
  } catch (error) {
    throw error instanceof Mismatch ? encodeError(error, type, values, subject) : error
  }
}
