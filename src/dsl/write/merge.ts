import { FALSE } from '../../ast/nodes.js'
import type { MergeAction, MergeBranch, MergeNode } from '../../ast/statement.js'
import { type Conditions, toWriteFilter } from '../../expr/conditions.js'
import type { ModelClass, Table } from '../../model/model.js'
import type { Assignments, InsertValues } from '../../model/shapes.js'
import type { MappedRow, Selected, Selection, Sources, Views } from '../selection.js'
import { itemOf, onlyEntry, Scope } from '../source/scope.js'
import { assignmentsOf, withOnUpdate } from './assignments.js'
import { mergedRow } from './inserted-rows.js'
import { type ModelOf, startWrite, WriteQuery, type WriteState } from './query.js'

type When<S> = (scope: S) => Conditions

/** A `MERGE` that still needs its source. */
export class MergeInto<in out M extends Table, in out Target> {
  readonly #target: unknown

  /** @internal */
  constructor(target: unknown) {
    this.#target = target
  }

  /**
   * `USING source ON conditions`.
   * @example sql.merge({ u: User }).using({ o: Order }, ({ u, o }) => u.id.eq(o.userId))
   */
  using<Named extends Sources>(
    source: Named,
    on: When<Target & Views<Named>>,
  ): MergeQuery<M, Target, Views<Named>> {
    const entry = onlyEntry(source, 'using')
    const own = { kind: 'merge', source: itemOf(entry), on: FALSE, branches: [] } as const
    const state = startWrite<MergeNode>(this.#target, own)
    const scope = state.scope.add([entry])
    const node = { ...state.node, on: toWriteFilter(scope.call(on), 'using') }
    return new MergeQuery({ ...state, scope, node })
  }
}

/** A `MERGE` into the model `M`. The first branch that applies to a row decides what happens. */
export class MergeQuery<
  in out M extends Table,
  in out Target,
  in out From,
  in out P = undefined,
> extends WriteQuery<P> {
  declare readonly '~ready': true
  /** @internal */ declare protected readonly state: WriteState<MergeNode>

  /**
   * `WHEN MATCHED`: for a row that is in both.
   * @example merge.whenMatched(({ o }) => o.total.gt(100)).update({ role: 'admin' })
   */
  whenMatched(conditions?: When<Target & From>): WhenMatched<M, Target & From, this> {
    return this.#branch('MATCHED', this.state.scope, conditions)
  }

  /**
   * `WHEN NOT MATCHED`: for a row that only the source has.
   * @example merge.whenNotMatched().insert(({ o }) => ({ id: o.userId, username: '?', email: '?', age: 0 }))
   */
  whenNotMatched(conditions?: When<From>): WhenNotMatched<M, From, this> {
    const scope = new Scope(this.state.scope.entries.slice(1))
    return this.#branch('NOT MATCHED', scope, conditions)
  }

  /**
   * `WHEN NOT MATCHED BY SOURCE`: for a row that only the table has. It needs PostgreSQL 17.
   * @example merge.whenNotMatchedBySource().delete()
   */
  whenNotMatchedBySource(conditions?: When<Target>): WhenMatched<M, Target, this> {
    const scope = new Scope([this.state.target])
    return this.#branch('NOT MATCHED BY SOURCE', scope, conditions)
  }

  /**
   * `RETURNING` from the table's row, by default all of it. It needs PostgreSQL 17.
   * @example merge.whenMatched().delete().returning(({ u }) => u.id)
   */
  returning<const Chosen extends Selection = M>(
    choose?: (scope: Target) => Chosen,
  ): MergeQuery<M, Target, From, Chosen> {
    return this.withReturning(choose, new Scope([this.state.target]))
  }

  /**
   * Transforms each returned row after it is read.
   * @example merge.whenMatched().delete().returning().map(user => user.id)
   */
  map<Value>(
    transform: (row: Selected<P>) => Value,
  ): MergeQuery<M, Target, From, MappedRow<Value>> {
    return this.withMap(transform)
  }

  #branch(when: MergeBranch['when'], scope: Scope, conditions: unknown): MergeBranchBuilder<this> {
    const { node } = this.state
    return new MergeBranchBuilder(this.state, scope, action => {
      const condition =
        conditions === undefined ? undefined : toWriteFilter(scope.call(conditions), 'A branch')
      return this.next({ branches: [...node.branches, { when, condition, action }] })
    })
  }
}

/** What a merge can do to a row of the table. */
export interface WhenMatched<M, S, Next> {
  /**
   * `THEN UPDATE`.
   * @example merge.whenMatched().update(({ u }) => ({ age: u.age.plus(1) }))
   */
  update(changes: Assignments<M, [scope: S]>): Next
  /**
   * `THEN DELETE`.
   * @example merge.whenMatched().delete()
   */
  delete(): Next
  /**
   * `THEN DO NOTHING`.
   * @example merge.whenMatched().doNothing()
   */
  doNothing(): Next
}

/** What a merge can do with a row that only the source has. */
export interface WhenNotMatched<M, S, Next> {
  /**
   * `THEN INSERT`.
   * @example merge.whenNotMatched().insert({ username: 'guest', email: '', age: 0 })
   */
  insert(row: InsertValues<M> | ((scope: S) => InsertValues<M>)): Next
  /**
   * `THEN DO NOTHING`.
   * @example merge.whenNotMatched().doNothing()
   */
  doNothing(): Next
}

class MergeBranchBuilder<Next> {
  constructor(
    private readonly state: WriteState<MergeNode>,
    private readonly scope: Scope,
    private readonly add: (action: MergeAction) => Next,
  ) {}

  update(changes: unknown): Next {
    const { model, node } = this.state
    const given = assignmentsOf(model, this.resolve(changes))
    return this.add({ kind: 'update', assignments: withOnUpdate(model, node.target.table, given) })
  }

  insert(row: unknown): Next {
    const { model, node } = this.state
    return this.add({ kind: 'insert', rows: mergedRow(model, this.resolve(row), node.source) })
  }

  delete(): Next {
    return this.add({ kind: 'DELETE' })
  }

  doNothing(): Next {
    return this.add({ kind: 'DO NOTHING' })
  }

  private resolve(row: unknown): unknown {
    return typeof row === 'function' ? this.scope.call(row) : row
  }
}

/**
 * Starts a `MERGE` into a named table.
 * @example
 * sql.merge({ u: User }).using({ o: Order }, ({ u, o }) => u.id.eq(o.userId))
 *   .whenMatched().update({ isActive: true })
 */
export function merge<T extends Readonly<Record<string, ModelClass>>>(
  target: T,
): MergeInto<ModelOf<T>, Views<T>> {
  return new MergeInto(target)
}
