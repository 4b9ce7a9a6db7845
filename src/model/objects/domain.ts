import { keyword } from '../../ast/nodes.js'
import { checkOptions } from '../../common/option-checks.js'
import { quoteQualified } from '../../common/quote.js'
import { type Expr, make } from '../../expr/expr.js'
import type { Condition, Fragment, Typed } from '../../expr/typed.js'
import type { Storable, TypeInfo } from '../../types/info.js'
import {
  type AnyType,
  checkType,
  notNull,
  SqlType,
  type TypeDefinition,
} from '../../types/sql-type.js'
import type { CollationChoice } from './collation.js'

/** The options of `defineDomain`. */
export interface DomainOptions<T extends TypeInfo> {
  readonly schema?: string
  readonly notNull?: boolean
  readonly default?: T['input'] | Typed<Storable<T>> | Fragment
  readonly collation?: CollationChoice
  /** Its checks, by their names. */
  readonly checks?: (value: Expr<T, null>) => Readonly<Record<string, Condition | Fragment>>
  readonly comment?: string
}

interface DomainRules extends Omit<DomainOptions<TypeInfo>, 'checks'> {
  checks(): unknown
}

export class Domain {
  constructor(
    readonly name: string,
    readonly base: AnyType,
    readonly options: DomainRules,
  ) {}
}

interface DomainDefinition extends TypeDefinition {
  readonly domain?: Domain
}

function carriedDomain({ definition }: { definition: DomainDefinition }): Domain | undefined {
  return definition.domain
}

/** An array carries its element's definition, but is not itself of the element's domain. */
export function domainOf(type: AnyType): Domain | undefined {
  const domain = carriedDomain(type)
  const { element } = type.definition
  return element && carriedDomain(element) === domain ? undefined : domain
}

/**
 * Declares a domain: a type with rules of its own. Queries treat it as its base type.
 * @example
 * const email = defineDomain('email', pg.text, {
 *   checks: value => ({ email_has_at: value.like('%@%') }),
 * })
 */
export function defineDomain<T extends TypeInfo, N extends null = never>(
  name: string,
  base: SqlType<T, N>,
  options: DomainOptions<NoInfer<T>> = {},
): SqlType<T, N> {
  const known = ['schema', 'notNull', 'default', 'collation', 'checks', 'comment']
  checkOptions(options, known, 'defineDomain')
  quoteQualified(options.schema, name)
  const valueType = notNull(checkType(base, 'defineDomain'))
  const checks = (): unknown => options.checks?.(make(keyword('VALUE'), valueType, true))
  const domain = new Domain(name, base, { ...options, checks })
  // To the server, an array of a domain is not one of its base type.
  const definition: DomainDefinition = {
    ...base.definition,
    domain,
    mayDrift: base.family !== 'array' || base.definition.mayDrift === true,
  }
  return new SqlType(definition)
}
