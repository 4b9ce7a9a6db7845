import { BuildError } from '../common/errors.js'
import { quoteQualified } from '../common/quote.js'

/** A name that the search path finds, or a name after its schema. */
export type ObjectName = string | readonly [schema: string, name: string]

export interface QualifiedName {
  readonly schema: string | undefined
  readonly name: string
}

/** Refuses a name that PostgreSQL would cut or reject. */
export function qualifiedName(given: ObjectName): QualifiedName {
  if (Array.isArray(given) && given.length !== 2) {
    throw new BuildError("A name with its schema is a pair, such as ['app', 'name'].")
  }
  const [schema, name] = Array.isArray(given) ? given : [undefined, given]
  quoteQualified(schema, name)
  return { schema, name }
}

export function nameSql({ schema, name }: QualifiedName): string {
  return quoteQualified(schema, name)
}
