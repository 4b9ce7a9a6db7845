import { EncodeError } from '../errors.js'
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
