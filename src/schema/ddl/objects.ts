// The enums, domains, sequences, collations and extensions that tables rest on.
import { BuildError } from '../../common/errors.js'
import { describe, isRecord } from '../../common/js-values.js'
import { oneOf } from '../../common/option-checks.js'
import { quoteName } from '../../common/quote.js'
import { nameSql, type QualifiedName, qualifiedName } from '../../model/names.js'
import { Collation, type CollationChoice } from '../../model/objects/collation.js'
import { type Domain, domainOf } from '../../model/objects/domain.js'
import { Sequence } from '../../model/objects/sequence.js'
import type { CheckBlueprint } from '../../model/table/blueprint.js'
import { checkText, conditionNode } from '../../model/table/scope.js'
import { type AnyType, declarationOf, elementOf, SqlType } from '../../types/sql-type.js'
import { ExpressionWriter } from './expression.js'
import { sequenceOf } from './sequences.js'
import type {
  Blueprint,
  CollationBlueprint,
  DomainBlueprint,
  EnumBlueprint,
  SequenceBlueprint,
} from './shapes.js'

function textOf(blueprint: object): string {
  return JSON.stringify(blueprint, (_, value) => (typeof value === 'bigint' ? `${value}` : value))
}

/** Two declarations of one name have to agree. */
function addOnce<Item extends QualifiedName>(
  items: Map<string, Item>,
  item: Item,
  sort: string,
): void {
  const name = nameSql(item)
  const earlier = items.get(name) ?? item
  if (textOf(earlier) !== textOf(item)) {
    throw new BuildError(`The ${sort} ${name} is declared in two ways. Share one declaration.`)
  }
  items.set(name, earlier)
}

/** Gathers each object as a table names it. */
export class Objects {
  readonly #extensions = new Map<string, QualifiedName>()
  readonly #collations = new Map<string, CollationBlueprint>()
  readonly #enums = new Map<string, EnumBlueprint>()
  readonly #sequences = new Map<string, SequenceBlueprint>()
  readonly #owners = new Map<string, SequenceBlueprint['ownedBy']>()
  readonly #domains = new Map<string, DomainBlueprint>()
  readonly #seenDomains = new Set<Domain>()

  readonly use = (object: unknown): void => {
    if (object instanceof SqlType) this.typeSql(object, 'A model')
    else if (object instanceof Collation) this.collationOf(object)
    else if (object instanceof Sequence) this.addSequence(sequenceBlueprint(object))
    else {
      throw new BuildError(
        `Expected an enum, a domain, a sequence or a collation, but got ${describe(object)}.`,
      )
    }
  }

  /** The type as a column declares it. `subject` is how an error speaks of the column. */
  typeSql(type: AnyType, subject: string): string {
    const domain = domainOf(type)
    if (domain) return this.#addDomain(domain)
    if (type.family === 'array') return `${this.typeSql(elementOf(type, subject), subject)}[]`
    if (type.definition.enum) this.#addEnum(type.definition.enum, subject)
    return declarationOf(type)
  }

  collationOf(choice: CollationChoice): QualifiedName {
    if (!(choice instanceof Collation)) return qualifiedName(choice)
    const { schema, provider, locale, deterministic = true, comment } = choice.options
    const name = { schema, name: choice.name }
    const collation = {
      ...name,
      provider: oneOf(provider, ['icu', 'libc', 'builtin'], "A collation's provider"),
      locale: checkText(locale, "A collation's locale"),
      isDeterministic: deterministic,
      comment,
    }
    addOnce(this.#collations, collation, 'collation')
    return name
  }

  addExtension(extension: QualifiedName): void {
    const earlier = this.#extensions.get(extension.name)
    if (earlier?.schema === undefined) this.#extensions.set(extension.name, extension)
  }

  addSequence({ ownedBy, ...sequence }: SequenceBlueprint): void {
    addOnce(this.#sequences, sequence, 'sequence')
    if (!ownedBy) return
    const name = nameSql(sequence)
    if (textOf(this.#owners.get(name) ?? ownedBy) !== textOf(ownedBy)) {
      throw new BuildError(
        `Two columns own the sequence ${name}. To share one, declare it with defineSequence.`,
      )
    }
    this.#owners.set(name, ownedBy)
  }

  #addEnum(blueprint: EnumBlueprint, subject: string): void {
    const name = nameSql(blueprint)
    const earlier = this.#enums.get(name) ?? blueprint
    if (textOf(earlier.labels) !== textOf(blueprint.labels)) {
      throw new BuildError(
        `${subject} gives the enum ${name} other labels than before. Share one pg.enum.`,
      )
    }
    this.#enums.set(name, { ...earlier, comment: earlier.comment ?? blueprint.comment })
  }

  #addDomain(domain: Domain): string {
    const { base, options } = domain
    const name = { schema: options.schema, name: domain.name }
    if (this.#seenDomains.has(domain)) return nameSql(name)
    this.#seenDomains.add(domain)

    const writer = new ExpressionWriter(this.use)
    const subject = `the domain ${domain.name}`
    const blueprint = {
      ...name,
      type: this.typeSql(base, subject),
      collation: options.collation === undefined ? undefined : this.collationOf(options.collation),
      default:
        options.default === undefined
          ? undefined
          : writer.defaultSql(options.default, base, subject),
      isNotNull: Boolean(options.notNull),
      checks: domainChecks(domain, writer),
      comment: options.comment,
    }
    addOnce(this.#domains, blueprint, 'domain')
    return nameSql(name)
  }

  gathered(): Omit<Blueprint, 'tables'> {
    return {
      extensions: [...this.#extensions.values()],
      collations: [...this.#collations.values()],
      enums: [...this.#enums.values()],
      sequences: Array.from(this.#sequences, ([name, sequence]) => {
        return { ...sequence, ownedBy: this.#owners.get(name) }
      }),
      domains: [...this.#domains.values()],
    }
  }
}

export function sequenceBlueprint({ name, options }: Sequence): SequenceBlueprint {
  return sequenceOf({ schema: options.schema, name }, options)
}

function domainChecks(domain: Domain, writer: ExpressionWriter): CheckBlueprint[] {
  const checks = domain.options.checks() ?? {}
  if (!isRecord(checks) || Object.getPrototypeOf(checks) !== Object.prototype) {
    throw new BuildError(
      `The checks of ${domain.name} go by name, as in value => ({ positive: value.gt(0) }).`,
    )
  }
  return Object.entries(checks).map(([name, condition]) => {
    quoteName(name)
    return { kind: 'check', name, expression: writer.sqlOf(conditionNode(condition, 'A check')) }
  })
}
