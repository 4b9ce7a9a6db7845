import { BuildError } from '../common/errors.js'
import { describe } from '../common/js-values.js'
import { arrayCodec } from './codecs/array.js'
import { type Codec, expected } from './codecs/codec.js'
import type { ArrayOf, Mapped, TypeInfo } from './info.js'
import type { StandardSchema } from './standard-schema.js'

/** Decides which class of expression, and so which operators, a type gets. */
export type Family =
  | 'opaque'
  | 'comparable'
  | 'number'
  | 'text'
  | 'time'
  | 'json'
  | 'array'
  | 'range'
  | 'tsvector'
  | 'vector'

export interface EnumDefinition {
  readonly schema: string | undefined
  readonly name: string
  readonly labels: readonly string[]
  readonly comment?: string | undefined
}

/** The run-time facts about an SQL type. */
export interface TypeDefinition extends Codec {
  /** Its spelling in a cast of a parameter. That has no length, which would cut the value. */
  readonly name: string
  /** Types of one kind take each other's values, as text and varchar do. */
  readonly kind: string
  readonly family: Family
  /** A length or a precision, such as `(5,2)`. */
  readonly modifier?: string
  readonly isNullable?: boolean
  /** The element of an array, or the bound of a range. */
  readonly element?: AnyType
  readonly enum?: EnumDefinition
  readonly isCustom?: boolean
  /** Whether the server may give the expression a kindred type, as `text` for a `varchar` beside one. */
  readonly mayDrift?: boolean
  /** Whether decoding calls a function of the user's. */
  readonly isMapped?: boolean
  /** The same type without any `map`, if it has one. */
  readonly unmapped?: AnyType | undefined
  /** The `from` of each `map`, which tells one map from another. */
  readonly maps?: readonly unknown[] | undefined
  /** What the type's own maps make of a value, before it is encoded. */
  readonly toStored?: ((value: unknown) => unknown) | undefined
  /** What checks its JSON, or that of its elements. */
  readonly schema?: StandardSchema | undefined
  /** Why its values cannot be read, as where two maps meet. They can still be used in SQL. */
  readonly unreadable?: string | undefined
  /** Of nested rows: decodes those that were parsed along with their parent's. */
  readonly decodeParsed?: ((json: unknown) => unknown) | undefined
  /** Of nested rows: their keys and decoders, in order. */
  readonly layout?: readonly unknown[] | undefined
}

/**
 * An SQL type and its JavaScript form, such as `pg.int4`. It serves columns, parameters, casts and
 * raw SQL. `N` is `null` if the type admits null, and otherwise `never`.
 */
export class SqlType<out T extends TypeInfo = TypeInfo, out N extends null = never> {
  declare readonly '~type': T
  declare readonly '~null': N

  /** @internal */ declare readonly definition: TypeDefinition
  /** @internal */ declare readonly name: string
  /** @internal */ declare readonly kind: string
  /** @internal */ declare readonly family: Family
  /** @internal */ declare readonly isNullable: boolean
  /** @internal */ declare readonly isBare: boolean
  /** @internal */ declare readonly encode: Codec['encode']
  /** @internal */ declare readonly decode: Codec['decode']

  /** @internal */
  constructor(definition: TypeDefinition) {
    this.definition = definition
    this.name = definition.name
    this.kind = definition.kind
    this.family = definition.family
    this.isNullable = definition.isNullable ?? false
    this.isBare = definition.isBare ?? false
    this.encode = definition.encode
    this.decode = definition.decode
  }

  /**
   * Admits null.
   * @example pg.array(pg.int4.nullable())
   */
  nullable(): SqlType<T, null> {
    return new SqlType({ ...this.definition, isNullable: true })
  }

  /**
   * Gives the type another JavaScript form. Neither function sees SQL NULL.
   * @example pg.text.map(text => new URL(text), url => url.href)
   */
  map<Value>(
    from: (value: T['value']) => Value,
    to: (value: Value) => T['input'],
  ): SqlType<Mapped<T, Value>, N> {
    if (typeof from !== 'function' || typeof to !== 'function') {
      throw new BuildError('map takes two functions: from the SQL value, and back to it.')
    }
    const { encode, decode, family } = this
    const { maps = [], toStored: inner } = this.definition
    const toStored = (value: unknown): unknown => to(value as Value)
    return new SqlType({
      ...this.definition,
      encode(value) {
        const isMissing = value === undefined || (value === null && family !== 'json')
        return isMissing ? expected('a value', value) : encode(toStored(value))
      },
      decode: text => from(decode(text)),
      isMapped: true,
      unmapped: withoutMaps(this),
      maps: [...maps, from],
      toStored: inner ? value => inner(toStored(value)) : toStored,
    })
  }

  /**
   * Sets the digits of a numeric, or of the seconds of a time type, for DDL and for `cast`.
   * @example pg.numeric.precision(10, 2)
   */
  precision(digits: number, scale?: number): SqlType<T, N> {
    const isNumeric = this.kind === 'numeric'
    if (!isNumeric && (this.family !== 'time' || this.kind === 'date' || scale !== undefined)) {
      throw new BuildError(`${this.name} does not take this precision: leave it out.`)
    }
    const modifier = modifierOf(scale === undefined ? [digits] : [digits, scale])
    return new SqlType({ ...this.definition, modifier })
  }

  /**
   * Makes a parameter of `sql.cache` one that a call may leave out.
   * @example
   * sql.cache({ city: pg.text.optional() }, p =>
   *   sql.select(User).whereOpt(u => [opt(p.city, city => u.city.eq(city))]))
   */
  optional(): OptionalType<T, N> {
    return new OptionalType(this)
  }
}

/** The declaration of a cached statement's parameter that may be left out. */
export class OptionalType<out T extends TypeInfo = TypeInfo, out N extends null = null> {
  constructor(readonly type: SqlType<T, N>) {}
}

export type AnyType = SqlType<TypeInfo, null>

export function modifierOf(numbers: readonly number[]): string {
  if (!numbers.every(Number.isInteger)) {
    throw new BuildError('A length or a precision must be a whole number.')
  }
  return `(${numbers.join(',')})`
}

/** The type as a column declares it, with its length or precision. */
export function declarationOf(type: AnyType): string {
  if (type.family === 'array') return `${declarationOf(elementOf(type, 'A declaration'))}[]`
  return type.name + (type.definition.modifier ?? '')
}

export function checkType(type: unknown, owner: string): AnyType {
  if (type instanceof SqlType) return type
  const hint = typeof type === 'function' ? ' Call it, as in pg.jsonb().' : ''
  throw new BuildError(`${owner} takes a type such as pg.text, but got ${describe(type)}.${hint}`)
}

export function notNull(type: AnyType): AnyType {
  return type.isNullable ? new SqlType({ ...type.definition, isNullable: false }) : type
}

/**
 * The type of an expression to which the server may give a kindred type, and so to its elements.
 * @internal
 */
export function drifting({ definition, family }: AnyType): AnyType {
  const { element } = definition
  return new SqlType({
    ...definition,
    mayDrift: true,
    ...(element && family === 'array' && { element: drifting(element) }),
  })
}

export function withoutMaps(type: AnyType): AnyType {
  const { unmapped = type } = type.definition
  return type.isNullable && !unmapped.isNullable ? unmapped.nullable() : unmapped
}

/** Whether PostgreSQL can tell two values of the type apart, and so sort and group them. */
export function isSortable(type: AnyType): boolean {
  const { family, kind, definition } = type
  if (family === 'array' && definition.element) return isSortable(definition.element)
  return family !== 'opaque' && kind !== 'json'
}

export function checkSortable(type: AnyType, owner: string): void {
  if (isSortable(type)) return
  const cure = type.kind.startsWith('nested')
    ? 'nested rows. Leave them out, and nest the result.'
    : `${type.name}. Leave it out, or cast it to ${type.kind === 'json' ? 'jsonb' : 'text'}.`
  throw new BuildError(`${owner} has to compare values, and PostgreSQL cannot compare ${cure}`)
}

function dimensionsOf(type: AnyType | undefined): number {
  return type?.family === 'array' ? 1 + dimensionsOf(type.definition.element) : 0
}

const arrayTypes = new WeakMap<AnyType, AnyType>()

/** Remembered, because every `in([...])` needs one. */
export function arrayOf<T extends TypeInfo, N extends null>(
  element: SqlType<T, N>,
): SqlType<ArrayOf<T, N>> {
  let type = arrayTypes.get(element)
  if (!type) {
    const dimensions = dimensionsOf(element) + 1
    // PostgreSQL has one array type for each element, whatever the number of dimensions.
    const brackets = dimensions === 1 ? '[]' : ''
    type = new SqlType({
      ...element.definition,
      ...arrayCodec(element, dimensions),
      name: element.name + brackets,
      kind: element.kind + brackets,
      family: 'array',
      isNullable: false,
      element,
      unmapped: element.definition.unmapped && arrayOf(withoutMaps(element)),
      toStored: undefined,
    })
    arrayTypes.set(element, type)
  }
  return type as SqlType<ArrayOf<T, N>>
}

/** The element of an array type, or the bound of a range type. */
export function elementOf(type: AnyType, owner: string): AnyType {
  if (type.definition.element) return type.definition.element
  throw new BuildError(`${owner} does not take ${type.name}, which has no elements.`)
}
