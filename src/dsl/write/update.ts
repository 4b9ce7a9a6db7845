import type { UpdateNode } from '../../ast/statement.js'
import type { OptionalConditions } from '../../expr/conditions.js'
import type { ModelClass, Table } from '../../model/model.js'
import type { Assignments } from '../../model/shapes.js'
import type { Plan } from '../../render/executable.js'
import type { ExpectedFilter, UseCallback } from '../expected.js'
import { plan } from '../plan.js'
import type { MappedRow, ScopeOf, Selected, Selection, Sources, Views } from '../selection.js'
import { assignmentsOf, withOnUpdate } from './assignments.js'
import { FilteredWrite, NO_FILTER, type Unfiltered } from './filtered.js'
import { type ModelOf, startWrite, type Target, type WriteState } from './query.js'

const NEW_UPDATE = { kind: 'update', ...NO_FILTER, assignments: [] } as const

/** An `UPDATE` of the model `M`. Callbacks get the scope `S`, and `P` is what it returns. */
export class UpdateQuery<
  in out M extends Table,
  in out S = M,
  in out P = undefined,
  out Ready = true,
> extends FilteredWrite<P, Ready> {
  /** @internal */ declare protected readonly state: WriteState<UpdateNode>

  /**
   * `SET`, with values or expressions. A key that is `undefined` is left as it is.
   * @example sql.update(User).set(u => ({ age: u.age.plus(1), city: null })).allRows()
   */
  set(changes: Assignments<M, [scope: S]>): this {
    const { node, scope, model } = this.state
    const row = typeof changes === 'function' ? scope.call(changes) : changes
    return this.next({ assignments: assignmentsOf(model, row, node.assignments) })
  }

  /**
   * `FROM`: more sources, to be matched in `where`.
   * @example
   * sql.update({ u: User }).from({ o: Order }).set({ isActive: true })
   *   .where(({ u, o }) => o.userId.eq(u.id))
   */
  from<Named extends Sources>(sources: Named): UpdateQuery<M, S & Views<Named>, P, Ready> {
    return this.withSources(sources)
  }

  /**
   * `WHERE`. A list, and further calls, add up with AND.
   * @example sql.update(User).set({ age: 0 }).where(u => u.id.eq(4))
   */
  where(conditions: ExpectedFilter<UseCallback, S>, ...extra: []): UpdateQuery<M, S, P, true> {
    return this.withFilter(conditions, extra)
  }

  /**
   * As `where`, but leaves out what is `undefined`. If that is everything, the update is refused.
   * @example sql.update(User).set({ age: 0 }).whereOpt(u => [opt(filter.role, role => u.role.eq(role))])
   */
  whereOpt(conditions: (scope: S) => OptionalConditions, ...extra: []): UpdateQuery<M, S, P, true> {
    return this.withOptionalFilter(conditions, extra)
  }

  /**
   * Lets the update run without a condition.
   * @example sql.update(User).set({ age: 0 }).allRows()
   */
  allRows(): UpdateQuery<M, S, P, true> {
    return this.withClauses({ isForAllRows: true })
  }

  /**
   * `RETURNING`: as `cols`, or by default the whole row.
   * @example sql.update(User).set({ age: 0 }).allRows().returning(u => u.id)
   */
  returning<const Chosen extends Selection = M>(
    choose?: (scope: S) => Chosen,
  ): UpdateQuery<M, S, Chosen, Ready> {
    return this.withReturning(choose)
  }

  /**
   * Transforms each returned row after it is read.
   * @example sql.update(User).set({ age: 0 }).allRows().returning().map(user => user.id)
   */
  map<Value>(transform: (row: Selected<P>) => Value): UpdateQuery<M, S, MappedRow<Value>, Ready> {
    return this.withMap(transform)
  }

  /** @internal */
  override toPlan(): Plan {
    const { node, model } = this.state
    const assignments = withOnUpdate(model, node.target.table, node.assignments)
    return plan(assignments === node.assignments ? node : { ...node, assignments }, node.returning)
  }
}

/**
 * Starts an `UPDATE`.
 * @example sql.update(User).set({ city: null }).where(u => u.id.eq(4))
 */
export function update<C extends ModelClass>(
  model: C,
): UpdateQuery<InstanceType<C>, InstanceType<C>, undefined, Unfiltered>
/**
 * Starts an `UPDATE` of a table under a name, as `from` needs.
 * @example sql.update({ u: User }).set({ city: null }).where(({ u }) => u.id.eq(4))
 */
export function update<T extends Target>(
  target: T,
): UpdateQuery<ModelOf<T>, ScopeOf<T>, undefined, Unfiltered>
export function update(target: Target): unknown {
  return new UpdateQuery(startWrite<UpdateNode>(target, NEW_UPDATE))
}
