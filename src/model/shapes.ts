// The shapes of a model's rows, for the compiler.
import type { ComputeRaw } from 'ts-toolbelt/out/Any/Compute.js'
import type { Table } from './model.js'

export interface InMode<Mode> {
  readonly '~mode': Mode
}

type Field<Column, Facet extends string> = Column extends { readonly [F in Facet]: infer Type }
  ? Type
  : never

type Required<M, Facet extends string> = {
  -readonly [K in keyof M as M[K] extends InMode<'required'> ? K : never]: Field<M[K], Facet>
}

type Optional<M, Facet extends string, Mode> = {
  -readonly [K in keyof M as M[K] extends InMode<Mode> ? K : never]?: Field<M[K], Facet> | undefined
}

/** A row of a model, as a select returns it. */
export type Row<M extends Table> = {
  -readonly [K in keyof M as M[K] extends InMode<string> ? K : never]: Field<M[K], '~read'>
} & {}

/** A row to insert. Columns that are nullable or have a default may be left out. */
export type Insert<M extends Table> = ComputeRaw<
  Required<M, '~write'> & Optional<M, '~write', 'optional'>
>

/** The changes of an update. A key that is missing or `undefined` is left as it is. */
export type Update<M extends Table> = Optional<M, '~write', 'required' | 'optional'> & {}

/** As `Insert`, but a value may be an expression. */
export type InsertValues<M> = Required<M, '~assign'> & Optional<M, '~assign', 'optional'>

/** As `Update`, but a value may be an expression. */
export type UpdateValues<M> = Optional<M, '~assign', 'required' | 'optional'>

/** What a select must have to be inserted from. */
export type SelectedValues<M> = Required<M, '~expression'> & Optional<M, '~expression', 'optional'>
