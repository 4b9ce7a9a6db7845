import { checkOptions } from '../../common/option-checks.js'
import { quoteQualified } from '../../common/quote.js'
import type { ObjectName } from '../names.js'

/** The options of `defineCollation`. */
export interface CollationOptions {
  readonly schema?: string
  readonly provider: 'icu' | 'libc' | 'builtin'
  readonly locale: string
  /** With `false`, texts that differ in their bytes can be equal, as in `'a'` and `'A'`. */
  readonly deterministic?: boolean
  readonly comment?: string
}

/** A collation that DDL creates, as `defineCollation` gives. */
export class Collation {
  declare readonly '~collation': true

  /** @internal */ readonly name: string
  /** @internal */ readonly options: CollationOptions

  /** @internal */
  constructor(name: string, options: CollationOptions) {
    this.name = name
    this.options = options
  }
}

/** The name of a collation that the server has, or one that the models declare. */
export type CollationChoice = ObjectName | Collation

/**
 * Declares a collation of your own.
 * @example defineCollation('any_case', { provider: 'icu', locale: 'und-u-ks-level2', deterministic: false })
 */
export function defineCollation(name: string, options: CollationOptions): Collation {
  const known = ['schema', 'provider', 'locale', 'deterministic', 'comment']
  checkOptions(options, known, 'defineCollation')
  quoteQualified(options.schema, name)
  return new Collation(name, options)
}
