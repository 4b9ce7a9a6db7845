// The shapes of a model's rows, for the compiler.
import type { ComputeRaw } from 'ts-toolbelt/out/Any/Compute.js'
import type { Table } from './model.js'

export interface InMode<Mode> {
  readonly '~mode': Mode
}

/** Several facets give a union, so that the compiler sees one of them fit it over any model. */
type Field<Column, Facet extends string> = Facet extends unknown
  ? Column extends { readonly [F in Facet]: infer Type }
    ? Type
    : never
  : never

type Required<M, Facet extends string> = {
  -readonly [K in keyof M as M[K] extends InMode<'required'> ? K : never]: Field<M[K], Facet>
}

type Optional<M, Facet extends string, Mode> = {
  -readonly [K in keyof M as M[K] extends InMode<Mode> ? K : never]?: Field<M[K], Facet> | undefined
}

/** The values of a model's columns, as they are read. */
export type ColumnValues<M> = {
  -readonly [K in keyof M as M[K] extends InMode<string> ? K : never]: Field<M[K], '~read'>
} & {}

/** One object in place of an intersection. Over a type parameter, it still counts as `Parts`. */
type Flat<Parts> = Extract<ComputeRaw<Parts>, Parts>

/** A row to insert. Columns that are nullable or have a default may be left out. */
export type Insert<M extends Table> = Flat<
  Required<M, '~write'> & Optional<M, '~write', 'optional'>
>

/**
 * The changes to some of a model's columns. It goes through an index, as the compiler then checks
 * the changes to a type parameter against its constraint.
 */
type Changes<M, Facet extends string> = (M extends unknown
  ? [Optional<M, Facet, 'required' | 'optional'>]
  : never)[0]

/** The changes of an update. A key that is missing or `undefined` is left as it is. */
export type Update<M extends Table> = Changes<M, '~write'>

/** As `Insert`, but a value may be an expression. */
export type InsertValues<M> = Required<M, '~write' | '~assign'> &
  Optional<M, '~write' | '~assign', 'optional'>

/** As `Update`, but a value may be an expression. */
export type UpdateValues<M> = Changes<M, '~assign'>

/** `UpdateValues`, or a callback that gives them. It goes through an index as `Changes` does. */
export type Assignments<M, Args extends unknown[]> = (M extends unknown
  ? [UpdateValues<M> | ((...args: Args) => UpdateValues<M>)]
  : never)[0]

/** What a select must have to be inserted from. */
export type SelectedValues<M> = Required<M, '~expression'> & Optional<M, '~expression', 'optional'>
