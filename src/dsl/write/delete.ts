import type { DeleteNode } from '../../ast/statement.js'
import type { OptionalConditions } from '../../expr/conditions.js'
import type { ModelClass, Table } from '../../model/model.js'
import type { ExpectedFilter, UseCallback } from '../expected.js'
import type { MappedRow, ScopeOf, Selected, Selection, Sources, Views } from '../selection.js'
import { FilteredWrite, NO_FILTER, type Unfiltered } from './filtered.js'
import { type ModelOf, startWrite, type Target } from './query.js'

const NEW_DELETE = { kind: 'delete', ...NO_FILTER } as const

/** A `DELETE` from the model `M`. Callbacks get the scope `S`, and `P` is what it returns. */
export class DeleteQuery<
  in out M extends Table,
  in out S = M,
  in out P = undefined,
  out Ready = true,
> extends FilteredWrite<P, Ready> {
  /**
   * `USING`: more sources, to be matched in `where`.
   * @example sql.delete({ o: Order }).using({ u: User }).where(({ o, u }) => [o.userId.eq(u.id), not(u.isActive)])
   */
  using<Named extends Sources>(sources: Named): DeleteQuery<M, S & Views<Named>, P, Ready> {
    return this.withSources(sources)
  }

  /**
   * `WHERE`. A list, and further calls, add up with AND.
   * @example sql.delete(User).where(u => u.id.eq(4))
   */
  where(conditions: ExpectedFilter<UseCallback, S>, ...extra: []): DeleteQuery<M, S, P, true> {
    return this.withFilter(conditions, extra)
  }

  /**
   * As `where`, but leaves out what is `undefined`. If that is everything, the delete is refused.
   * @example sql.delete(User).whereOpt(u => [opt(filter.role, role => u.role.eq(role))])
   */
  whereOpt(conditions: (scope: S) => OptionalConditions, ...extra: []): DeleteQuery<M, S, P, true> {
    return this.withOptionalFilter(conditions, extra)
  }

  /**
   * Lets the delete run without a condition.
   * @example sql.delete(User).allRows()
   */
  allRows(): DeleteQuery<M, S, P, true> {
    return this.withClauses({ isForAllRows: true })
  }

  /**
   * `RETURNING`: as `cols`, or by default the whole row.
   * @example sql.delete(User).allRows().returning(u => u.id)
   */
  returning<const Chosen extends Selection = M>(
    choose?: (scope: S) => Chosen,
  ): DeleteQuery<M, S, Chosen, Ready> {
    return this.withReturning(choose)
  }

  /**
   * Transforms each returned row after it is read.
   * @example sql.delete(User).allRows().returning().map(user => user.id)
   */
  map<Value>(transform: (row: Selected<P>) => Value): DeleteQuery<M, S, MappedRow<Value>, Ready> {
    return this.withMap(transform)
  }
}

/**
 * Starts a `DELETE`.
 * @example sql.delete(User).where(u => u.id.eq(7))
 */
export function deleteFrom<C extends ModelClass>(
  model: C,
): DeleteQuery<InstanceType<C>, InstanceType<C>, undefined, Unfiltered>
/**
 * Starts a `DELETE` from a table under a name, as `using` needs.
 * @example sql.delete({ u: User }).where(({ u }) => u.id.eq(7))
 */
export function deleteFrom<T extends Target>(
  target: T,
): DeleteQuery<ModelOf<T>, ScopeOf<T>, undefined, Unfiltered>
export function deleteFrom(target: Target): unknown {
  return new DeleteQuery(startWrite<DeleteNode>(target, NEW_DELETE))
}
