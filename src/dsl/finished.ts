import type { SelectNode } from '../ast/statement.js'
import type { Compiled, Query, Rendered } from '../render/compiled.js'
import { compilePlan, type Plan, toRendered } from '../render/executable.js'
import { plan } from './plan.js'

/** A query that takes no more clauses, such as a page. */
export class FinishedQuery<Row> implements Query<Row> {
  declare readonly '~ready': true
  declare readonly '~result': { readonly row: Row }

  readonly #node: SelectNode

  constructor(node: SelectNode) {
    this.#node = node
  }

  render(): Rendered {
    return toRendered(this.compile())
  }

  /** @internal */
  compile(): Compiled {
    return compilePlan(this.toPlan())
  }

  /** @internal */
  toPlan(): Plan {
    return plan(this.#node, this.#node.projection)
  }
}
