// A rollup makes its keys null in the rows of totals. For a column, the scope says so. A computed
// key such as `coalesce(...)` is written again in `cols`, where nothing shows that it is a key.
import { isNulledBy, rolledUpKeys } from '../../ast/grouping.js'
import { NO_COLUMNS } from '../../ast/nodes.js'
import { type Projection, withValues } from '../../ast/projection.js'
import { isSameNode } from '../../ast/walk.js'
import { BuildError } from '../../common/errors.js'
import type { Expr } from '../../expr/expr.js'
import type { Typed } from '../../expr/typed.js'
import { ModelInfo } from '../../model/info.js'
import type { Table } from '../../model/model.js'
import type { Selection, Unmatched, WholeScope } from '../selection.js'
import type { SelectState } from './state.js'

type Members<S> = S extends Typed
  ? S
  : S extends Table | Unmatched<unknown>
    ? never
    : S extends readonly unknown[]
      ? S[number]
      : S[keyof S]

/** The expressions in a scope or in a list of keys, among whatever else it has. */
export type Leaves<S> = Members<Members<Members<S>>>

type NotNull<E> = E extends Typed ? (null extends E['~null'][0] ? never : E) : never

/** The kinds of the keys that are not null and are not columns. */
type ComputedKinds<Key, Columns> = Key extends Columns | { readonly '~mode': string }
  ? never
  : Key extends Typed
    ? Key['~type']['kind']
    : never

/** What a select has in place of a selection, between a rollup of computed keys and `cols`. */
export interface RolledUp<out Kinds> extends WholeScope {
  readonly '~rolled up': Kinds
}

/** Any select. `Kinds` is inferred from one that is rolled up, and from no generic one. */
export type MaybeRolledUp<Kinds> = { readonly '~selected': RolledUp<Kinds> } | object

/** What a select selects after a rollup by `Keys`. */
export type AfterRollup<
  S,
  P,
  Keys,
  Kinds = ComputedKinds<NotNull<Leaves<Keys>>, NotNull<Leaves<S>>>,
> = [Kinds] extends [never]
  ? P
  : P extends WholeScope
    ? RolledUp<Kinds | (P extends RolledUp<infer Earlier> ? Earlier : never)>
    : P

/** The selection, with whatever may be one of the rolled-up keys nullable. */
export type WithNullKeys<Chosen, Kinds> = Selection extends Chosen
  ? Chosen
  : Chosen extends Typed
    ? Chosen extends { over: unknown } | { readonly '~grouping': true }
      ? Chosen
      : Chosen['~type']['kind'] extends Kinds
        ? Expr<Chosen['~type'], null>
        : Chosen
    : Chosen extends Table | Unmatched<unknown>
      ? Chosen
      : { [K in keyof Chosen]: WithNullKeys<Chosen[K], Kinds> }

/** Makes a selected key nullable, as `WithNullKeys` does. Where that cannot tell, it is refused. */
export function withNullKeys(projection: Projection, { node, scope }: SelectState): Projection {
  // The row of a summary has nullable keys already.
  if (node.groupBy.length === 0 || node.summary) return projection
  const keys = rolledUpKeys(node).filter(key => key.kind !== 'column')
  if (keys.length === 0) return projection

  const isTracked =
    node.projection === NO_COLUMNS &&
    scope.entries.every(({ source }) => source instanceof ModelInfo)
  const kinds = node.rowKeys
    .filter(key => !key.isNullable && keys.some(other => isSameNode(other, key.node)))
    .map(key => key.type.kind)
  const shape = withValues(projection.shape, value => {
    if (value.isNullable || !isNulledBy(keys, projection.columns[value.index])) return value
    if (isTracked && kinds.includes(value.type.kind)) return { ...value, isNullable: true }
    throw new BuildError(
      `${value.key ?? 'A column'} is null in the rows of totals, as it is made of a key that is ` +
        'rolled up. Call nullable() on it.',
    )
  })
  return { columns: projection.columns, shape }
}
