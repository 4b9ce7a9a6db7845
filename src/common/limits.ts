import { BuildError } from './errors.js'

/** How deep expressions, subqueries, result objects and JSON values may nest. */
export const MAX_DEPTH = 500

/** How many tables one FROM clause may have. Each join's callback gets all that came before it. */
export const MAX_SOURCES = 500

/** How many selects one chain of UNION or its kin may have. A server runs out of stack before that. */
export const MAX_OPERANDS = 10_000

/** The most parameters that every driver sends with one statement. */
export const MAX_PARAMETERS = 65_533

/** The characters of one array, or of one column of a list of rows. A string holds little more. */
export const MAX_ARRAY_TEXT = 500_000_000

/** The characters of all parameters of one statement. The server takes no message past 1 GB. */
export const MAX_STATEMENT_TEXT = 1_000_000_000

/** PostgreSQL silently cuts longer names, which could make two of them one. */
export const MAX_NAME_BYTES = 63

export function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) {
    throw new BuildError(
      `The statement nests more than ${MAX_DEPTH} levels deep. Flatten it, or split it in two.`,
    )
  }
}
