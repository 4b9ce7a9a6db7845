// How the types of the catalogue relate, as the manual and PostgreSQL say.
import { arrayOf, elementTypes, otherTypes, shaped, type Type } from './catalogue.js'

export type Filter = (type: Type) => boolean

export const allTypes: readonly Type[] = [
  ...elementTypes,
  ...otherTypes,
  ...elementTypes.flatMap(type => [arrayOf(type), arrayOf(type, true)]),
]

const byName = new Map([...allTypes, shaped].map(type => [type.name, type]))

export function typeNamed(name: string): Type {
  const type = byName.get(name)
  if (!type) throw new Error(`The catalogue has no type ${name}.`)
  return type
}

/** From the narrowest to the widest. */
export const numberKinds = ['int2', 'int4', 'int8AsNumber', 'int8', 'numeric', 'float4', 'float8']

export function ofKind(...kinds: string[]): Filter {
  return type => kinds.includes(type.kind)
}

export function named(...names: string[]): Filter {
  return type => names.includes(type.name)
}

export const isNumber = ofKind(...numberKinds)
const isFloat = ofKind('float4', 'float8')
const isOpaque = ofKind('json', 'xml', 'jsonpath')

/** Whether the compiler offers `eq` and its kin. */
export const hasComparisons: Filter = type => !isOpaque(type)

/** Whether PostgreSQL can sort it. */
export const isSortable: Filter = type => !isOpaque(type.element ?? type)

function isSameKind(one: Type, other: Type): boolean {
  if (one.kind !== other.kind) return false
  if (one.element && other.element) return isSameKind(one.element, other.element)
  return ofKind('enum', 'custom')(one) ? one === other : true
}

/** Whether the compiler lets an expression of the type `given` be compared with one of `type`. */
export function compares(type: Type, given: Type): boolean {
  return isSameKind(type, given) || (isNumber(type) && isNumber(given))
}

/** Whether the compiler lets an expression of the type `given` stand where `type` is wanted. */
export function takes(type: Type, given: Type): boolean {
  if (isNumber(type) && isNumber(given)) {
    return numberKinds.indexOf(given.kind) <= numberKinds.indexOf(type.kind)
  }
  if (named('doc', 'checked')(type.element ?? type)) return type === given
  return isSameKind(type, given) && (type.holdsNull || !given.holdsNull)
}

export const isMapped: Filter = type => Boolean(type.stored ?? type.element?.stored)

const mappedNames = allTypes.filter(type => type.stored).map(type => type.name)

/** A choice of a plain type takes on the map of one of its parts, whose code then names its type. */
export function mayCarryMap(code: string): boolean {
  return mappedNames.some(name => code.includes(name))
}

/** JSON with no declared shape, which takes a value in its mapped form as well as in its stored one. */
export const isAnyJson: Filter = type => named('jsonb', 'shaped')(type.element ?? type)

/** A user may well declare a mapped value with the plain type, if JavaScript cannot tell them apart. */
export function plainTypeFor(type: Type): Type {
  const { stored, samples } = type
  return stored && samples.every(stored.fits) ? stored : type
}

/** The type of arithmetic on two kinds of number. */
export function widest(one: string, other: string): string {
  const kind = numberKinds.findLast(kind => kind === one || kind === other) ?? one
  return kind === 'float4' && one !== other ? 'float8' : kind
}

/** The names by which a feature speaks of the type that it works on, and of those that follow from it. */
const relatives: Record<string, (type: Type) => string | undefined> = {
  T: type => type.name,
  element: type => type.element?.name,
  multirange: type => type.name.replace(/(multi)?range/, 'multirange'),
  range: type => type.name.replace('multi', ''),
  plain: type => type.kind,
  term: type => widest(type.kind, type.kind === 'int2' ? 'int4' : type.kind),
  rounded: type => (type.kind === 'numeric' ? 'numeric' : 'float8'),
  average: type => (isFloat(type) ? 'float8' : 'numeric'),
  sum(type) {
    if (isFloat(type)) return type.kind
    return ofKind('int2', 'int4')(type) ? 'int8AsNumber' : 'numeric'
  },
  ...Object.fromEntries(
    numberKinds.map(kind => [`with_${kind}`, (type: Type) => widest(type.kind, kind)]),
  ),
}

/** The type that a name such as `text`, `T` or `element[]` means for `type`, if there is one. */
export function resolve(name: string, type: Type): Type | undefined {
  return byName.get(name.replace(/^\w+/, word => relatives[word]?.(type) ?? word))
}
