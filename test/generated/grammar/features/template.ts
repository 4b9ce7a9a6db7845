// In the tables of features, each line is a template, and the type of its result.
//
// `T` is each type that the block is for, and ../types.ts names its relatives, such as `element`.
//
//   <T>          an expression of the type
//   <value T>    a plain value, and <literal T> one that is written into the SQL
//   <some T>     a value, or an expression that may stand for one
//   <like T>     a value, or an expression that compares with one, and <list T> a list of those
//   <select T>   a select of one column that compares, and <pairs T> of that and an int4
//   <values T>   a sorted select of just this type, and <scalar T> its first value
//   <type T>     the type itself
//   <any>        an expression of any type, and <select any> or <count> any such select
//   <filter>     a condition with no aggregate
//   <order>      an order in which no two rows tie
//   <window>     a window, and <ranking> one in which no two rows tie
//   <a|b>        one of these texts
//
// A result may be null if a hole may. After a type, `!` means never null, and `?` always nullable.
import type { Type } from '../catalogue.js'
import type { Capability } from '../context.js'
import { allTypes, type Filter, named, ofKind } from '../types.js'

export interface Feature {
  /** The template. */
  readonly name: string
  readonly result: string
  readonly types: readonly Type[]
  readonly needs?: readonly Capability[]
}

export function on(filter: Filter, templates: Record<string, string>): Feature[] {
  const types = allTypes.filter(filter)
  return Object.entries(templates).map(([name, result]) => ({ name, result, types }))
}

/** Features that an older build or an older server does not have. */
export function needing(needs: readonly Capability[], features: readonly Feature[]): Feature[] {
  return features.map(feature => ({ ...feature, needs }))
}

export const anyType: Filter = () => true
/** For templates that have no `T`. */
export const once = named('int4')
export const isRange = ofKind('range', 'multirange')
export const isMoment = ofKind('timestamptz', 'timestamp')
export const isInteger = ofKind('int2', 'int4', 'int8AsNumber', 'int8')

/** Splits `some T!` into its role, the name of its type and its mark of nullability. */
export function parseHole(hole: string): { role: string; name: string; mark: string } {
  const [, role = 'exact', name = '', mark = ''] = /^(?:(\w+) )?(.*?)([!?]?)$/.exec(hole) ?? []
  return { role, name, mark }
}
