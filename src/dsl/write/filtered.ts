// What UPDATE and DELETE share: they run only once the user has said on which rows.
import { conjoin } from '../../ast/nodes.js'
import type { DeleteNode, FilteredWriteClauses, UpdateNode } from '../../ast/statement.js'
import type { OptionalConditions } from '../../expr/conditions.js'
import { presentConditions, toFilter } from '../../expr/conditions.js'
import { checkNoExtra } from '../misuse.js'
import { entriesOf, itemOf, type Scope } from '../source/scope.js'
import { WriteQuery, type WriteState } from './query.js'

/** What the compiler shows for an update or a delete that cannot run yet. */
export type Unfiltered = 'Say which rows first: call where, whereOpt or allRows'

export const NO_FILTER = { from: [], where: undefined, isForAllRows: false } as const

/** An update or a delete. */
export abstract class FilteredWrite<in out P, out Ready> extends WriteQuery<P> {
  declare readonly '~ready': Ready
  /** @internal */ declare protected readonly state: WriteState<UpdateNode | DeleteNode>

  /** @internal */
  protected withFilter<Next>(conditions: unknown, extra: []): Next {
    checkNoExtra(extra, 'where')
    const { node, scope } = this.state
    return this.withClauses({ where: conjoin(node.where, toFilter(scope.call(conditions))) })
  }

  /** @internal */
  protected withOptionalFilter<Next, S>(
    conditions: (scope: S) => OptionalConditions,
    extra: [],
  ): Next {
    return this.withFilter((scope: S) => presentConditions(conditions(scope)), extra)
  }

  /** @internal */
  protected withSources<Next>(sources: unknown): Next {
    const { node, scope } = this.state
    const entries = entriesOf(sources)
    return this.withClauses({ from: [...node.from, ...entries.map(itemOf)] }, scope.add(entries))
  }

  /** @internal */
  protected withClauses<Next>(changes: Partial<FilteredWriteClauses>, scope?: Scope): Next {
    return this.next(changes, scope)
  }
}
