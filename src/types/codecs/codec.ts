import { recognizeAcrossCopies } from '../../common/copies.js'
import { describe } from '../../common/js-values.js'

/** Converts between a JavaScript value and PostgreSQL's text form. Neither side is ever null. */
export interface Codec<Value = unknown> {
  readonly encode: (value: unknown) => string
  readonly decode: (text: string) => Value
  /** Set if what it encodes never needs quotes or escapes, in an array or in COPY. */
  readonly isBare?: boolean
}

/**
 * Thrown by a codec, which does not know the column. Its caller does, and turns this into an
 * `EncodeError` or a `DecodeError`. The message never holds the value.
 */
export class Mismatch extends Error {}
recognizeAcrossCopies(Mismatch, 'Mismatch')

export function refuse(reason: string): never {
  throw new Mismatch(reason)
}

export function expected(wanted: string, value: unknown): never {
  refuse(`expected ${wanted}, but got ${describe(value)}`)
}

export function unreadable(wanted: string): never {
  refuse(`the server did not send ${wanted}`)
}
