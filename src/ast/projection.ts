import { isValidName, quoteName } from '../common/quote.js'
import type { AnyType } from '../types/sql-type.js'
import type { Node } from './expression.js'

/** A select list, and how its columns make a row. */
export interface Projection {
  readonly columns: readonly Node[]
  readonly shape: Shape
}

export type Shape = ValueShape | ObjectShape | TupleShape | OptionalShape | MappedShape

export interface ValueShape {
  readonly kind: 'value'
  readonly index: number
  readonly type: AnyType
  readonly isNullable: boolean
  /** The result key that it sits under. */
  readonly key: string | undefined
  /** How errors speak of the column, if the value is one. */
  readonly label: string | undefined
}

export type Aliases = readonly (readonly [alias: string, key: string])[]

export interface ObjectShape {
  readonly kind: 'object'
  readonly keys: readonly string[]
  readonly fields: readonly Shape[]
  /** Keeps a model's methods usable on a whole table that comes out of a subquery. */
  readonly prototype: object | null
  /** A model's getters that give one of its columns, each with that column's key. */
  readonly aliases: Aliases | undefined
}

export interface TupleShape {
  readonly kind: 'tuple'
  readonly fields: readonly Shape[]
}

/** A whole table from the optional side of a join. Its columns run from `start` up to `end`. */
export interface OptionalShape {
  readonly kind: 'optional'
  readonly shape: Shape
  readonly start: number
  readonly end: number
  /** A column that says whether a row matched. Needed only if all the others can be null. */
  readonly marker: number | undefined
}

export interface MappedShape {
  readonly kind: 'mapped'
  readonly shape: Shape
  readonly map: (row: unknown) => unknown
}

export function valueShape(
  index: number,
  type: AnyType,
  isNullable: boolean,
  key?: string,
  label?: string,
): ValueShape {
  return { kind: 'value', index, type, isNullable, key, label }
}

export function valuesOf(shape: Shape, found: ValueShape[] = []): ValueShape[] {
  if (shape.kind === 'value') found.push(shape)
  else if ('fields' in shape) for (const field of shape.fields) valuesOf(field, found)
  else valuesOf(shape.shape, found)
  return found
}

/** The shape with each of its values rewritten. */
export function withValues(shape: Shape, rewrite: (value: ValueShape) => ValueShape): Shape {
  if (shape.kind === 'value') return rewrite(shape)
  if (!('fields' in shape)) return { ...shape, shape: withValues(shape.shape, rewrite) }
  return { ...shape, fields: shape.fields.map(field => withValues(field, rewrite)) }
}

/** Distinct, valid names for the columns of a subquery: the result keys, where they will do. */
export function columnNames({ columns, shape }: Projection): string[] {
  const names = columns.map((_, index) => `"column${index + 1}"`)
  const taken = new Set(names)
  for (const { key, index } of valuesOf(shape)) {
    const name = key !== undefined && isValidName(key) ? quoteName(key) : undefined
    if (name === undefined || taken.has(name)) continue
    taken.add(name)
    names[index] = name
  }
  return names
}
