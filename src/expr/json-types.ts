// How the declared shape of a JSON column follows its operators, for the compiler.
import type { NumberKind, OfKind, TypeInfo } from '../types/info.js'
import type { Typed } from './typed.js'

type Index = number | Typed<OfKind<'int2' | 'int4'>>
type Name = Typed<OfKind<'text'>>

/** The keys of a shape: any at all, if no shape is declared. */
export type KeyOf<Shape> = unknown extends Shape
  ? string | Name | Index
  : Shape extends readonly unknown[]
    ? Index
    : Shape extends object
      ? (keyof Shape & string) | Name
      : never

/** What is at a key. It includes `undefined` if the key may be missing. */
export type At<Shape, Key> = unknown extends Shape
  ? unknown
  : Shape extends readonly (infer Item)[]
    ? Item | undefined
    : Shape extends object
      ? Key extends keyof Shape
        ? Shape[Key] | (string extends keyof Shape ? undefined : never)
        : Key extends Typed
          ? Shape[keyof Shape] | undefined
          : undefined
      : undefined

export type Path = readonly (string | number)[]

export type AtPath<Shape, Keys> = Keys extends readonly [infer Key, ...infer Rest]
  ? AtPath<At<Shape, Key>, Rest>
  : Keys extends readonly []
    ? Shape
    : unknown

/** `Keys`, if it is a path in `Shape`. Otherwise it has the right keys in place of a wrong one. */
export type PathIn<Shape, Keys> = Keys extends readonly [infer Key, ...infer Rest]
  ? Key extends KeyOf<Shape>
    ? readonly [Key, ...PathIn<At<Shape, Key>, Rest>]
    : readonly [Exclude<KeyOf<Shape>, Typed>, ...Path]
  : unknown extends Shape
    ? Path
    : readonly []

export type Present<Found> = unknown extends Found ? unknown : Exclude<Found, undefined>

/** `null` if what was found can be any of `Absent`. */
export type NullIf<Found, Absent> = unknown extends Found
  ? null
  : Found extends Absent
    ? null
    : never

/** A part of a shape, as `@>` takes. */
export type PartOf<Shape> = unknown extends Shape
  ? NonNullable<unknown>
  : Shape extends readonly (infer Item)[]
    ? readonly (PartOf<Item> | (Item & null))[]
    : Shape extends object
      ? { readonly [Key in keyof Shape]?: PartOf<Shape[Key]> | (Shape[Key] & null) }
      : NonNullable<Shape>

/** What `||` can add to a shape and leave it that shape. */
export type Addition<Shape> = unknown extends Shape
  ? NonNullable<unknown>
  : Shape extends readonly (infer Item)[]
    ? readonly Item[]
    : Partial<NonNullable<Shape>>

/** A shape after the value at a path is deleted. */
export type Without<Shape, Keys> = unknown extends Shape
  ? unknown
  : Keys extends readonly [infer Key, ...infer Rest]
    ? Shape extends readonly (infer Item)[]
      ? (Rest extends readonly [] ? Item : Item | Without<Item, Rest>)[]
      : Shape extends object
        ? Key extends Typed
          ? Partial<Shape>
          : Rest extends readonly []
            ? { [K in keyof Shape as K extends Key ? never : K]: Shape[K] }
            : { [K in keyof Shape]: K extends Key ? Without<Shape[K], Rest> : Shape[K] }
        : Shape
    : Shape

export type JsonOfType<T> = T extends TypeInfo
  ? T['kind'] extends NumberKind
    ? number
    : T['kind'] extends 'bool' | 'json' | 'jsonb' | `enum ${string}`
      ? T['inner']
      : T['kind'] extends 'array'
        ? (JsonOfType<T['inner']> | T['innerNull'])[]
        : T['kind'] extends `custom ${string}` | 'nested'
          ? unknown
          : string
  : never

/** The JSON that PostgreSQL makes of an expression. */
export type JsonOf<E> = E extends Typed ? JsonOfType<E['~type']> | E['~null'][0] : never
