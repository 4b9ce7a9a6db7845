// The constants of a pulled module: its collations, enums, sequences and domains.
import { TusqError } from '../../common/errors.js'
import type { QualifiedName } from '../../model/names.js'
import type {
  Catalog,
  CatalogCollation,
  CatalogColumn,
  CatalogObject,
  CatalogSequence,
  CatalogType,
} from '../catalog/shapes.js'
import { impliedName } from '../live/rules.js'
import { countingIn, typeOfSequence } from '../live/sequences.js'
import {
  callCode,
  camelCase,
  functionCode,
  keyCode,
  listCode,
  type Names,
  nameCode,
  type Options,
  objectCode,
  schemaCode,
  stringCode,
  variablesIn,
} from './code.js'
import { builtInCode, customCode, type Timestamps } from './column-type.js'
import { conditionCode, type Operand } from './conditions.js'
import { defaultCode } from './defaults.js'

/** In the order in which they are written, as each may use those before it. */
const SORTS = ['Collation', 'Enum', 'Sequence', 'Domain'] as const
type Sort = (typeof SORTS)[number]

/** A type as a column or a domain has it. */
type TypeUse = Pick<CatalogColumn, 'type' | 'typeSql' | 'dimensions'>

export function countingOptions(sequence: CatalogSequence): Options {
  const entries = Object.entries(countingIn(sequence)).map(([option, value]) => {
    const isLarge = typeof value === 'bigint' && !Number.isSafeInteger(Number(value))
    return [option, value !== undefined && `${value}${isLarge ? 'n' : ''}`]
  })
  return Object.fromEntries(entries)
}

/** Only PostgreSQL's own types and enums are sure to have the usual operators. */
export function operandType(type: CatalogType): Operand['type'] {
  return type.labels || (type.schema === 'pg_catalog' && !type.element) ? type : undefined
}

function commentCode({ comment }: CatalogObject): string | false {
  return comment !== null && stringCode(comment)
}

export class Declarations {
  readonly #types: ReadonlyMap<string, CatalogType>
  readonly #collations: ReadonlyMap<string, CatalogCollation>
  readonly #names: Names
  readonly #timestamps: Timestamps
  readonly #declared = new Map<CatalogObject, { sort: Sort; name: string }>()
  /** By the name of the constant. */
  readonly #codes = new Map<string, string>()

  constructor({ types, collations }: Catalog, names: Names, timestamps: Timestamps) {
    this.#types = new Map(types.map(type => [type.id, type]))
    const own = collations.filter(collation => !collation.isInternal)
    this.#collations = new Map(own.map(one => [nameCode(impliedName(one)), one]))
    this.#names = names
    this.#timestamps = timestamps
  }

  /** The lines of each sort, with a blank line between sorts. A domain comes after its base. */
  source(): string {
    const groups = SORTS.map(sort => {
      const ofSort = [...this.#declared.values()].filter(declared => declared.sort === sort)
      const lines = ofSort.map(({ name }) => `export const ${name} = ${this.#codes.get(name)}`)
      return (sort === 'Domain' ? lines : lines.sort()).join('\n')
    })
    return groups.filter(Boolean).join('\n\n')
  }

  #declare(object: CatalogObject, sort: Sort, write: () => string): string {
    const known = this.#declared.get(object)
    if (known) return known.name
    const code = write()
    const stem = sort === 'Sequence' ? object.name.replace(/_seq$/, '') : object.name
    const name = this.#names.take(`${camelCase(stem, 'some')}${sort}`)
    this.#declared.set(object, { sort, name })
    this.#codes.set(name, code)
    return name
  }

  /** The variables that the code reads, itself or through the domains that it names. */
  reachedFrom(code: string): Set<string> {
    const reached = variablesIn(code)
    for (const name of reached) {
      for (const further of variablesIn(this.#codes.get(name) ?? '')) reached.add(further)
    }
    return reached
  }

  #typeIn({ type, typeSql }: TypeUse): CatalogType {
    const found = this.#types.get(type)
    if (found) return found
    throw new TusqError(`The catalog does not list the type ${typeSql}. Pull again.`)
  }

  type(id: string): CatalogType | undefined {
    return this.#types.get(id)
  }

  /** `onUnknown` is called for a type that becomes `pg.custom`. A view's domains become their base. */
  typeCode(use: TypeUse, onUnknown: () => void = () => {}, keepsDomains = true): string {
    const type = this.#typeIn(use)
    if (type.element) {
      const depth = Math.max(use.dimensions, 1)
      const element = { type: type.element, typeSql: use.typeSql, dimensions: 0 }
      const code = this.typeCode(element, onUnknown, keepsDomains)
      return 'pg.array('.repeat(depth) + code + ')'.repeat(depth)
    }
    if (type.base && !keepsDomains) return this.typeCode(baseOf(type), onUnknown, false)
    if (type.labels || (type.base && !type.isInternal)) return this.ofType(type)
    const code = builtInCode(type, use.typeSql, this.#timestamps)
    if (code === undefined) onUnknown()
    return code ?? customCode(type, use.typeSql)
  }

  /** The constant for an enum or a domain. */
  ofType(type: CatalogType): string {
    if (!type.labels) return this.#declare(type, 'Domain', () => this.#domainCode(type))
    const options = objectCode({ schema: schemaCode(type), comment: commentCode(type) })
    const labels = listCode(type.labels)
    return this.#declare(type, 'Enum', () =>
      callCode('pg.enum', stringCode(type.name), labels, options),
    )
  }

  ofSequence(sequence: CatalogSequence): string {
    return this.#declare(sequence, 'Sequence', () => {
      const type = typeOfSequence(sequence)
      const options = objectCode({
        schema: schemaCode(sequence),
        as: type !== 'int8' && stringCode(type),
        ...countingOptions(sequence),
        comment: commentCode(sequence),
      })
      return callCode('defineSequence', stringCode(sequence.name), options)
    })
  }

  /** The constant for a collation that a user made, and the name of any other. */
  collationCode(name: QualifiedName): string {
    const collation = this.#collations.get(nameCode(name))
    return collation ? this.ofCollation(collation) : nameCode(name)
  }

  ofCollation(collation: CatalogCollation): string {
    return this.#declare(collation, 'Collation', () => {
      const options = objectCode({
        schema: schemaCode(collation),
        provider: stringCode(collation.provider),
        locale: stringCode(collation.locale),
        deterministic: !collation.isDeterministic && 'false',
        comment: commentCode(collation),
      })
      return callCode('defineCollation', stringCode(collation.name), options)
    })
  }

  #domainCode(domain: CatalogType): string {
    const use = baseOf(domain)
    const base = this.#typeIn(use)
    const value = { code: 'value', type: operandType(base) }
    const checks = (domain.checks ?? []).map(({ name, expression }) => {
      const code = conditionCode(expression, printed => (printed === 'VALUE' ? value : undefined))
      return `${keyCode(name)}: ${code}`
    })
    const defaulted = { base, dimensions: Number(base.element !== null), typeSql: use.typeSql }
    const options = objectCode({
      schema: schemaCode(domain),
      notNull: domain.isNotNull && 'true',
      default: domain.default !== null && defaultCode(domain.default, defaulted),
      collation: domain.collation !== null && this.collationCode(impliedName(domain.collation)),
      checks: checks.length > 0 && functionCode(['value'], `({ ${checks.join(', ')} })`),
      comment: commentCode(domain),
    })
    return callCode('defineDomain', stringCode(domain.name), this.typeCode(use), options)
  }
}

function baseOf({ base, baseSql, dimensions }: CatalogType): TypeUse {
  return { type: `${base}`, typeSql: `${baseSql}`, dimensions }
}
