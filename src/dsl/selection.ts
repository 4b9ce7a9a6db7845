// What can be selected, and the row that it gives, for the compiler.
import type { Expr } from '../expr/expr.js'
import type { Source } from '../expr/source.js'
import type { Typed } from '../expr/typed.js'
import type { ModelClass, Table } from '../model/model.js'
import type { ColumnValues } from '../model/shapes.js'
import type { Fitting } from '../types/info.js'

/** Marks a table on the optional side of a join. Selected whole, it is its row or null. */
export declare class Unmatched<out View> {
  // A getter, so that spreading the table drops the mark.
  get '~matched'(): View
}

/** What a select that has been through `map` selects. */
export interface MappedRow<out Value> {
  readonly '~mapped': Value
}

/** What a select without `cols` selects: its whole scope. */
export interface WholeScope {
  readonly '~whole scope': true
}

/** An expression, a whole table, or a tuple or an object of these. */
export type Selection =
  Typed | Table | Unmatched<unknown> | readonly Selection[] | { readonly [key: string]: Selection }

/** The row that a selection gives. */
export type Selected<S> = S extends Typed
  ? S['~type']['value'] | S['~null'][0]
  : S extends Table
    ? ColumnValues<S>
    : S extends Unmatched<unknown>
      ? Selected<S['~matched']> | null
      : S extends MappedRow<unknown>
        ? S['~mapped']
        : { -readonly [K in keyof S]: Selected<S[K]> }

/** A row of a model, as a select returns it. */
export type Row<M extends Table> = Selected<M>

/** A view or a scope with every expression nullable, also those that its methods return. */
export type Nulled<S> = S extends Typed
  ? Expr<S['~type'], null>
  : S extends Unmatched<unknown>
    ? S
    : S extends Table
      ? Optional<S>
      : S extends (...args: infer Args) => infer Result
        ? (...args: Args) => Nulled<Result>
        : S extends Source | Opaque
          ? S
          : { [K in keyof S]: Nulled<S[K]> }

/** Values that a method may return, and that hold no expression to make nullable. */
type Opaque = { nullsFirst(): unknown } | Date

/** The view of a source on the optional side of a join. */
export type Optional<View> = View extends Typed | readonly unknown[] | Unmatched<unknown>
  ? Nulled<View>
  : { [K in keyof View as K extends symbol ? never : K]: Nulled<View[K]> } & Unmatched<View>

/** A model, a subquery, a WITH query, a list of values or a set-returning function. */
export type AnySource = ModelClass | Source

/** Sources by their SQL aliases. */
export type Sources = Readonly<Record<string, AnySource>>

// Not `ModelClass<infer M>`, whose constraint would leave the view of a generic model undecided.
export type ViewOf<S> = S extends abstract new () => infer M
  ? M
  : S extends Source
    ? S['~view']
    : never

export type Views<Named> = { [K in keyof Named]: ViewOf<Named[K]> }

export type OptionalViews<Named> = { [K in keyof Named]: Optional<ViewOf<Named[K]>> }

/** A scope after a right or a full join. */
export type AllOptional<Scope> = { [K in keyof Scope]: Optional<Scope[K]> }

/** What callbacks get: the view of a single source, or the views by name. */
export type ScopeOf<From> = From extends AnySource ? ViewOf<From> : Views<From>

/** A selection's keys that reach the row. A model's methods and getters do not. */
type SelectedKey<S, K extends keyof S> = S extends Table
  ? S[K] extends { readonly '~mode': string }
    ? K
    : never
  : K

/** The selections whose rows can be united with those of `S`. `N` says if they may add nulls. */
export type Alike<S, N extends null> = S extends Typed
  ? Typed<Fitting<S['~type']>, S['~null'][0] | N>
  : S extends Unmatched<unknown>
    ? Unmatched<Alike<S['~matched'], never>>
    : S extends readonly unknown[]
      ? { readonly [K in keyof S]: Alike<S[K], N> }
      : { readonly [K in keyof S as SelectedKey<S, K>]: Alike<S[K], N> }

/** The selection of a set operation: the left's types, nullable where either side is. */
export type United<Left, Right> =
  Right extends Alike<Left, never>
    ? Left
    : Left extends Typed
      ? Expr<Left['~type'], null>
      : Left extends readonly unknown[]
        ? { [K in keyof Left]: United<Left[K], Right[K & keyof Right]> }
        : { [K in keyof Left as SelectedKey<Left, K>]: United<Left[K], Right[K & keyof Right]> }
