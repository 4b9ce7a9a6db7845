import { DEFAULT } from '../../ast/nodes.js'
import type { WriteClauses, WriteNode } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { isRecord, revised } from '../../common/js-values.js'
import { quoteName } from '../../common/quote.js'
import type { Source } from '../../expr/source.js'
import { Fragment, type Typed } from '../../expr/typed.js'
import { type ModelInfo, modelInfo } from '../../model/info.js'
import type { ModelClass } from '../../model/model.js'
import type { Compiled, Rendered } from '../../render/compiled.js'
import { compilePlan, type Plan, toRendered } from '../../render/executable.js'
import { refuseToRun } from '../misuse.js'
import { addCtes, type NoRows, plan } from '../plan.js'
import { mapProjection, project } from '../project.js'
import type { Selected } from '../selection.js'
import { type Entry, itemOf, onlyEntry, Scope } from '../source/scope.js'

/**
 * `DEFAULT`, as a value in `set` or `values`.
 * @example sql.update(User).set({ role: sql.default }).allRows()
 */
export const defaultValue = new Fragment(DEFAULT) as unknown as Typed<never, never>

/** The table of an update, a delete or a merge: a model, or one model under a name. */
export type Target = ModelClass | Readonly<Record<string, ModelClass>>

export type ModelOf<T extends Target> = T extends ModelClass
  ? InstanceType<T>
  : T extends Readonly<Record<string, abstract new () => infer M>>
    ? M
    : never

/** The index has a type parameter judged by its constraint, also without `strictNullChecks`. */
type HasRows<P> = (P extends unknown ? [P extends undefined ? NoRows : true] : never)[0]

export interface WriteState<Node extends WriteNode> {
  readonly node: Node
  readonly scope: Scope
  readonly model: ModelInfo
  readonly target: Entry
}

/** The state of a new write. `own` has the clauses that only its kind of statement has. */
export function startWrite<Node extends WriteNode>(
  from: unknown,
  own: Omit<Node, keyof WriteClauses>,
): WriteState<Node> {
  const target = onlyEntry(from, 'A write')
  const model = modelInfo(target.name !== undefined && isRecord(from) ? from[target.name] : from)
  const common: WriteClauses = {
    ctes: [],
    schema: undefined,
    target: itemOf(target),
    returning: undefined,
  }
  return { node: Object.assign(common, own) as Node, scope: new Scope([target]), model, target }
}

/** What the statements that write have in common. `P` is what one returns, if anything. */
export abstract class WriteQuery<in out P> {
  declare readonly '~view': P
  // `row` is outside any condition, so that the compiler can read it when `P` is a type parameter.
  declare readonly '~result': { readonly row: Selected<P>; readonly hasRows: HasRows<P> }

  /** @internal */ protected readonly state: WriteState<WriteNode>

  /** @internal */
  constructor(state: WriteState<WriteNode>) {
    this.state = state
  }

  /**
   * Adds `WITH` queries that nothing reads, such as writes. The others are added by themselves.
   * @example sql.delete(User).allRows().with(sql.with('gone', sql.delete(Order).allRows()))
   */
  with(...queries: Source[]): this {
    return this.next({ ctes: addCtes(this.state.node, queries) })
  }

  /**
   * Looks in this schema for every table and enum that does not name its own.
   * @example sql.delete(User).allRows().withSchema('tenant_7')
   */
  withSchema(schema: string): this {
    return this.next({ schema: quoteName(schema) })
  }

  /**
   * The SQL and its parameters.
   * @example sql.delete(User).allRows().render()
   */
  render(): Rendered {
    return toRendered(this.compile())
  }

  /** @internal */
  compile(): Compiled {
    return compilePlan(this.toPlan())
  }

  /** @internal */
  toPlan(): Plan {
    return plan(this.state.node, this.state.node.returning)
  }

  /** @internal A builder of the same class. The caller's signature gives its type arguments. */
  protected next<Next>(changes: Partial<WriteNode>, scope = this.state.scope): Next {
    const state = revised(this.state, { node: revised(this.state.node, changes), scope })
    return new (this.constructor as new (state: unknown) => Next)(state)
  }

  /** @internal Without a callback, it returns the whole row that was written. */
  protected withReturning<Next>(choose: unknown, scope = this.state.scope): Next {
    const selection = choose === undefined ? this.state.target.view : scope.call(choose)
    return this.next({ returning: project(selection) })
  }

  /** @internal */
  protected withMap<Next>(transform: unknown): Next {
    const { returning } = this.state.node
    if (!returning) throw new BuildError('map needs rows to work on: call returning first.')
    return this.next({ returning: mapProjection(returning, transform) })
  }

  /** @internal */
  // biome-ignore lint/suspicious/noThenProperty: it is there to make `await` fail
  get then(): unknown {
    return refuseToRun
  }
}
