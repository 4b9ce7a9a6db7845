// What a row is declared to be, as plain data.
import type { Type } from './catalogue.js'
import { typeNamed } from './types.js'

export type Shape = { readonly isNullable: boolean } & (
  | { readonly kind: 'value'; readonly type: string }
  | { readonly kind: 'object' | 'tuple'; readonly fields: Readonly<Record<string, Shape>> }
  | { readonly kind: 'nested' | 'nestedOne'; readonly row: Shape }
)

/** An expression. */
export interface Term {
  /** Its code, by which it is also chosen. */
  readonly name: string
  readonly type: Type
  readonly isNullable: boolean
}

/** Anything that `cols` can return. */
export interface Selection {
  readonly name: string
  readonly shape: Shape
}

export function valueShape({ type, isNullable }: Omit<Term, 'name'>): Shape {
  return { kind: 'value', type: type.name, isNullable }
}

export function objectShape(fields: readonly (readonly [string, Shape])[]): Shape {
  return { kind: 'object', fields: Object.fromEntries(fields), isNullable: false }
}

/** The shape with null admitted everywhere, as on the optional side of a join. */
export function nulled(shape: Shape): Shape {
  if (!('fields' in shape)) return { ...shape, isNullable: true }
  const fields = Object.entries(shape.fields).map(([key, field]) => [key, nulled(field)])
  return { ...shape, fields: Object.fromEntries(fields), isNullable: true }
}

/** The values and nested rows in a selection, each with the code that reaches it. */
export function leavesOf({ name, shape }: Selection): Selection[] {
  if (!('fields' in shape)) return [{ name, shape }]
  return Object.entries(shape.fields).flatMap(([key, field]) => {
    const step = /^[a-z]\w*$/i.test(key)
      ? `.${key}`
      : `[${shape.kind === 'tuple' ? key : JSON.stringify(key)}]`
    return leavesOf({ name: name + step, shape: shape.isNullable ? nulled(field) : field })
  })
}

export function termsOf(selection: Selection): Term[] {
  return leavesOf(selection).flatMap(({ name, shape }) => {
    if (shape.kind !== 'value') return []
    return { name, type: typeNamed(shape.type), isNullable: shape.isNullable }
  })
}

export function fits(shape: Shape, value: unknown): boolean {
  if (value === null && shape.isNullable) return true
  if (shape.kind === 'value') return typeNamed(shape.type).fits(value)
  if ('row' in shape) {
    const rows = shape.kind === 'nested' ? value : [value]
    return Array.isArray(rows) && rows.every(row => fits(shape.row, row))
  }
  if (typeof value !== 'object' || value === null) return false
  const fields = Object.entries(shape.fields)
  return (
    Array.isArray(value) === (shape.kind === 'tuple') &&
    Object.keys(value).length === fields.length &&
    fields.every(([key, field]) => fits(field, Reflect.get(value, key)))
  )
}
