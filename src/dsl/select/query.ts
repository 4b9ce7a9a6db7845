import { conjoin, copySelect } from '../../ast/nodes.js'
import type { Projection } from '../../ast/projection.js'
import type { SelectNode } from '../../ast/statement.js'
import { checkOptions } from '../../common/option-checks.js'
import { quoteName } from '../../common/quote.js'
import {
  type Conditions,
  type OptionalConditions,
  presentConditions,
  toFilter,
} from '../../expr/conditions.js'
import { toOrderNodes } from '../../expr/ordering.js'
import { type Source, type SourceDefinition, Subquery } from '../../expr/source.js'
import type { Table } from '../../model/model.js'
import type { Compiled, Query, Rendered } from '../../render/compiled.js'
import { compilePlan, type Plan, renderAlone } from '../../render/executable.js'
import type { ExpectedFilter, ExpectedSelection, ExpectedSort, UseCallback } from '../expected.js'
import { FinishedQuery } from '../finished.js'
import { checkNoExtra } from '../misuse.js'
import { addCtes, plan } from '../plan.js'
import { mapProjection, project } from '../project.js'
import type {
  Alike,
  AllOptional,
  MappedRow,
  Nulled,
  OptionalViews,
  Selected,
  Selection,
  Sources,
  United,
  Views,
  WholeScope,
} from '../selection.js'
import { subquerySource } from '../source/view.js'
import { DefinedSource } from '../source/with-query.js'
import type { Counted } from './as-value.js'
import { jsonOf, type Nested, nested, type ScalarOf, scalarOf } from './as-value.js'
import {
  type CursorOptions,
  type CursorPage,
  type KeysetOptions,
  type KeysetPage,
  keysetOf,
} from './keyset/index.js'
import { type LockOptions, lockOf } from './lock.js'
import { type Page, pageOf, type RowCount, rowCountNode } from './paging.js'
import {
  type AfterRollup,
  type MaybeRolledUp,
  type WithNullKeys,
  withNullKeys,
} from './rolled-up.js'
import { combine } from './set-operation.js'
import {
  addGroupingSets,
  addJoin,
  addRowKeys,
  draftOf,
  finish,
  type SelectState,
  selectedRow,
  startSelect,
} from './state.js'
import {
  type GroupAggregates,
  type GroupKeys,
  type Summary,
  summarize,
  type Totals,
} from './summarize.js'

type View<S, P> = P extends WholeScope ? S : P

type Joined<S, Named> = S extends Table
  ? 'To join, name the first table: sql.select({ u: User })'
  : Named

type BeforeCols<P, Argument> = P extends WholeScope | Counted
  ? Argument
  : 'This makes columns nullable, so call it before cols and map'

type Combined<Left, Right> = SelectQuery<United<Left, Right>>

/** A `SELECT`. Callbacks get the scope `S`, and `P` is what it selects. It never changes. */
export class SelectQuery<in out S, in out P = WholeScope> extends Subquery<View<S, P>> {
  declare readonly '~ready': true
  declare readonly '~selected': P
  declare readonly '~result': { readonly row: Selected<View<S, P>> }

  readonly #state: SelectState

  /** @internal */
  constructor(state: SelectState) {
    super()
    this.#state = state
  }

  /**
   * Says what a row is: an object (which may nest), a tuple, one expression or a whole table.
   * @example sql.select(User).cols(u => ({ id: u.id, name: u.username }))
   */
  cols<const Chosen extends ExpectedSelection, Kinds = never>(
    this: MaybeRolledUp<Kinds>,
    choose: (scope: S) => Chosen,
  ): SelectQuery<S, [Kinds] extends [never] ? Chosen : WithNullKeys<Chosen, Kinds>>
  cols(choose: unknown): unknown {
    const draft = draftOf(this.#state)
    draft.node.projection = withNullKeys(project(draft.scope.call(choose)), draft)
    return new SelectQuery(draft)
  }

  /**
   * Transforms each row after it is read.
   * @example sql.select(User).map(user => user.username.toUpperCase())
   */
  map<Value>(transform: (row: Selected<View<S, P>>) => Value): SelectQuery<S, MappedRow<Value>> {
    return this.#with('projection', mapProjection(finish(this.#state).projection, transform))
  }

  /**
   * `WHERE`. A list, and further calls, add up with AND.
   * @example sql.select(User).where(u => [u.age.gt(25), u.isActive])
   */
  where(conditions: ExpectedFilter<UseCallback, S>, ...extra: []): SelectQuery<S, P> {
    checkNoExtra(extra, 'where')
    // After summarize, the callback's row is that of a group.
    if (this.#state.node.summary) return this.having(conditions)
    const draft = draftOf(this.#state)
    const { node, scope } = draft
    node.where = conjoin(node.where, toFilter(scope.call(conditions)))
    node.hadEmptyFilter = !node.where
    return new SelectQuery(draft)
  }

  /**
   * As `where`, but a condition that is `undefined` is left out.
   * @example sql.select(User).whereOpt(u => [opt(filter.role, role => u.role.eq(role))])
   */
  whereOpt(conditions: (scope: S) => OptionalConditions, ...extra: []): SelectQuery<S, P> {
    checkNoExtra(extra, 'whereOpt')
    return this.where(scope => presentConditions(conditions(scope)))
  }

  /**
   * `JOIN`. The source's name is its SQL alias.
   * @example sql.select({ u: User }).join({ o: Order }, ({ u, o }) => o.userId.eq(u.id))
   */
  join<Named extends Sources>(
    source: Joined<S, Named>,
    on: (scope: S & Views<Named>) => Conditions,
  ): SelectQuery<S & Views<Named>, P> {
    return new SelectQuery(addJoin(this.#state, 'JOIN', source, on))
  }

  /**
   * `LEFT JOIN`. The new source's columns are nullable, and selected whole it may be null.
   * @example sql.select({ u: User }).leftJoin({ o: Order }, ({ u, o }) => o.userId.eq(u.id))
   */
  leftJoin<Named extends Sources>(
    source: Joined<S, Named>,
    on: (scope: S & Views<Named>) => Conditions,
  ): SelectQuery<S & OptionalViews<Named>, P> {
    return new SelectQuery(addJoin(this.#state, 'LEFT JOIN', source, on))
  }

  /**
   * `RIGHT JOIN`. The earlier sources become nullable, so it comes before `cols`.
   * @example sql.select({ u: User }).rightJoin({ o: Order }, ({ u, o }) => o.userId.eq(u.id))
   */
  rightJoin<Named extends Sources>(
    source: BeforeCols<P, Joined<S, Named>>,
    on: (scope: S & Views<Named>) => Conditions,
  ): SelectQuery<AllOptional<S> & Views<Named>, P> {
    return new SelectQuery(addJoin(this.#state, 'RIGHT JOIN', source, on))
  }

  /**
   * `FULL JOIN`. All sources become nullable, so it comes before `cols`.
   * @example sql.select({ u: User }).fullJoin({ o: Order }, ({ u, o }) => o.userId.eq(u.id))
   */
  fullJoin<Named extends Sources>(
    source: BeforeCols<P, Joined<S, Named>>,
    on: (scope: S & Views<Named>) => Conditions,
  ): SelectQuery<AllOptional<S> & OptionalViews<Named>, P> {
    return new SelectQuery(addJoin(this.#state, 'FULL JOIN', source, on))
  }

  /**
   * `CROSS JOIN`: every row with every row.
   * @example sql.select({ u: User }).crossJoin({ n: fn.generateSeries(1, 3) })
   */
  crossJoin<Named extends Sources>(source: Joined<S, Named>): SelectQuery<S & Views<Named>, P> {
    return new SelectQuery(addJoin(this.#state, 'CROSS JOIN', source, undefined))
  }

  /**
   * `JOIN LATERAL`: the source may use the earlier ones. Without a condition, all rows match.
   * @example
   * sql.select({ u: User }).joinLateral(({ u }) => ({
   *   o: sql.select(Order).where(o => o.userId.eq(u.id)).limit(2),
   * }))
   */
  joinLateral<Named extends Sources>(
    source: (scope: S) => Named,
    on?: (scope: S & Views<Named>) => Conditions,
  ): SelectQuery<S & Views<Named>, P> {
    return new SelectQuery(addJoin(this.#state, 'JOIN', source, on, true))
  }

  /**
   * `LEFT JOIN LATERAL`: as `joinLateral`, but keeps the rows for which the source has none.
   * @example
   * sql.select({ u: User }).leftJoinLateral(({ u }) => ({
   *   o: sql.select(Order).where(o => o.userId.eq(u.id)).limit(2),
   * }))
   */
  leftJoinLateral<Named extends Sources>(
    source: (scope: S) => Named,
    on?: (scope: S & Views<Named>) => Conditions,
  ): SelectQuery<S & OptionalViews<Named>, P> {
    return new SelectQuery(addJoin(this.#state, 'LEFT JOIN', source, on, true))
  }

  /**
   * `CROSS JOIN LATERAL`: the source may use the earlier ones.
   * @example sql.select({ u: User }).crossJoinLateral(({ u }) => ({ tag: fn.unnest(u.tags) }))
   */
  crossJoinLateral<Named extends Sources>(
    source: (scope: S) => Named,
  ): SelectQuery<S & Views<Named>, P> {
    return new SelectQuery(addJoin(this.#state, 'CROSS JOIN', source, undefined, true))
  }

  /**
   * `DISTINCT`.
   * @example sql.select(User).cols(u => u.city).distinct()
   */
  distinct(): SelectQuery<S, P> {
    return this.#with('distinct', true)
  }

  /**
   * `DISTINCT ON`: the first row for each value of the keys.
   * @example sql.select(User).distinctOn(u => u.city).orderBy(u => [u.city, u.age.desc()])
   */
  distinctOn(keys: (scope: S) => Selection): SelectQuery<S, P> {
    const { node, scope } = draftOf(this.#state)
    node.distinct = addRowKeys(node, scope.call(keys), 'distinctOn')
    return new SelectQuery({ node, scope })
  }

  /**
   * `GROUP BY`, checked by the compiler. The first callback gives the keys, and the second the
   * aggregates. Together they are the row, and all that later callbacks get.
   * @example
   * sql.select(Order)
   *   .summarize(o => ({ userId: o.userId }), o => ({ spent: fn.sum(o.total) }))
   *   .having(r => r.spent.gt(100))
   */
  summarize<
    const Keys extends GroupKeys<S>,
    const Aggregates extends GroupAggregates,
    const With extends Totals<keyof Keys> | undefined = undefined,
  >(
    keys: (scope: S) => Keys,
    aggregates: (scope: S) => Aggregates,
    totals?: With,
  ): NoInfer<SelectQuery<Summary<Keys, Aggregates, With>>> {
    return new SelectQuery(summarize(this.#state, keys, aggregates, totals))
  }

  /**
   * `GROUP BY` an expression, a list or a whole table. Further calls add keys. Unlike
   * `summarize`, it leaves it to the server to refuse a column that is not grouped.
   * @example sql.select(User).cols(u => [u.city, fn.count()]).groupBy(u => u.city)
   */
  groupBy(keys: (scope: S) => Selection, ...extra: []): SelectQuery<S, P> {
    checkNoExtra(extra, 'groupBy')
    const { node, scope } = draftOf(this.#state)
    node.groupBy = node.groupBy.concat(addRowKeys(node, scope.call(keys), 'groupBy'))
    return new SelectQuery({ node, scope })
  }

  /**
   * `GROUP BY ROLLUP`. It makes the columns nullable, so it comes before `cols`.
   * @example sql.select(User).groupByRollup(u => [u.city, u.role]).cols(u => [u.city, fn.count()])
   */
  groupByRollup<Keys extends Selection>(
    keys: BeforeCols<P, (scope: S) => Keys>,
  ): SelectQuery<Nulled<S>, AfterRollup<S, P, Keys>> {
    return new SelectQuery(addGroupingSets(this.#state, 'ROLLUP', keys))
  }

  /**
   * `GROUP BY CUBE`. It makes the columns nullable, so it comes before `cols`.
   * @example sql.select(User).groupByCube(u => [u.city, u.role]).cols(u => [u.city, fn.count()])
   */
  groupByCube<Keys extends Selection>(
    keys: BeforeCols<P, (scope: S) => Keys>,
  ): SelectQuery<Nulled<S>, AfterRollup<S, P, Keys>> {
    return new SelectQuery(addGroupingSets(this.#state, 'CUBE', keys))
  }

  /**
   * `GROUP BY GROUPING SETS`. It makes the columns nullable, so it comes before `cols`.
   * @example sql.select(User).groupBySets(u => [[u.city], [u.role], []]).cols(u => [u.city, fn.count()])
   */
  groupBySets<Keys extends Selection>(
    keys: BeforeCols<P, (scope: S) => Keys>,
  ): SelectQuery<Nulled<S>, AfterRollup<S, P, Keys>> {
    return new SelectQuery(addGroupingSets(this.#state, 'GROUPING SETS', keys))
  }

  /**
   * `HAVING`. A list, and further calls, add up with AND.
   * @example sql.select(User).cols(u => u.city).groupBy(u => u.city).having(() => fn.count().gt(1))
   */
  having(conditions: ExpectedFilter<UseCallback, S>, ...extra: []): SelectQuery<S, P> {
    checkNoExtra(extra, 'having')
    const { node, scope } = draftOf(this.#state)
    node.having = conjoin(node.having, toFilter(scope.call(conditions)))
    return new SelectQuery({ node, scope })
  }

  /**
   * `ORDER BY` one key or a list. Further calls add keys. The callback's second argument is what
   * has been selected.
   * @example sql.select(User).cols(u => ({ n: fn.length(u.email) })).orderBy((u, row) => [row.n.desc(), u.id])
   */
  orderBy(keys: ExpectedSort<UseCallback, S, View<S, P>>, ...extra: []): SelectQuery<S, P> {
    checkNoExtra(extra, 'orderBy')
    const draft = draftOf(this.#state)
    const { node, scope } = draft
    const added = toOrderNodes(scope.call(keys, () => selectedRow(draft)))
    node.orderBy = node.orderBy.length > 0 ? [...node.orderBy, ...added] : added
    return new SelectQuery(draft)
  }

  /**
   * `LIMIT`. `withTies` also keeps the rows that tie with the last, as `FETCH FIRST ... WITH TIES`.
   * @example sql.select(User).orderBy(u => u.age).limit(10, { withTies: true })
   */
  limit(count: RowCount, options?: { withTies?: boolean }): SelectQuery<S, P> {
    if (options !== undefined) checkOptions(options, ['withTies'], 'limit')
    const node = copySelect(this.#state.node)
    node.limit = rowCountNode(count, 'limit')
    node.withTies = options?.withTies === true
    return new SelectQuery({ node, scope: this.#state.scope })
  }

  /**
   * `OFFSET`.
   * @example sql.select(User).orderBy(u => u.id).limit(10).offset(20)
   */
  offset(count: RowCount): SelectQuery<S, P> {
    return this.#with('offset', rowCountNode(count, 'offset'))
  }

  /**
   * `FOR UPDATE`.
   * @example sql.select(User).forUpdate({ skipLocked: true })
   */
  forUpdate(options?: LockOptions<keyof S>): SelectQuery<S, P> {
    return this.#lock('UPDATE', options)
  }

  /**
   * `FOR NO KEY UPDATE`.
   * @example sql.select(User).forNoKeyUpdate()
   */
  forNoKeyUpdate(options?: LockOptions<keyof S>): SelectQuery<S, P> {
    return this.#lock('NO KEY UPDATE', options)
  }

  /**
   * `FOR SHARE`.
   * @example sql.select(User).forShare({ nowait: true })
   */
  forShare(options?: LockOptions<keyof S>): SelectQuery<S, P> {
    return this.#lock('SHARE', options)
  }

  /**
   * `FOR KEY SHARE`.
   * @example sql.select(User).forKeyShare()
   */
  forKeyShare(options?: LockOptions<keyof S>): SelectQuery<S, P> {
    return this.#lock('KEY SHARE', options)
  }

  /**
   * `UNION`. Columns are matched by key, and later clauses apply to the result.
   * @example sql.select(User).cols(u => u.id).union(sql.select(Order).cols(o => o.userId))
   */
  union<Other extends Alike<View<S, P>, null>>(
    other: Subquery<Other>,
  ): Combined<View<S, P>, Other> {
    return this.#combine('UNION', other)
  }

  /**
   * `UNION ALL`.
   * @example sql.select(User).cols(u => u.id).unionAll(sql.select(Order).cols(o => o.userId))
   */
  unionAll<Other extends Alike<View<S, P>, null>>(
    other: Subquery<Other>,
  ): Combined<View<S, P>, Other> {
    return this.#combine('UNION ALL', other)
  }

  /**
   * `INTERSECT`.
   * @example sql.select(User).cols(u => u.id).intersect(sql.select(Order).cols(o => o.userId))
   */
  intersect<Other extends Alike<View<S, P>, null>>(
    other: Subquery<Other>,
  ): Combined<View<S, P>, Other> {
    return this.#combine('INTERSECT', other)
  }

  /**
   * `INTERSECT ALL`.
   * @example sql.select(User).cols(u => u.id).intersectAll(sql.select(Order).cols(o => o.userId))
   */
  intersectAll<Other extends Alike<View<S, P>, null>>(
    other: Subquery<Other>,
  ): Combined<View<S, P>, Other> {
    return this.#combine('INTERSECT ALL', other)
  }

  /**
   * `EXCEPT`.
   * @example sql.select(User).cols(u => u.id).except(sql.select(Order).cols(o => o.userId))
   */
  except<Other extends Alike<View<S, P>, null>>(
    other: Subquery<Other>,
  ): Combined<View<S, P>, Other> {
    return this.#combine('EXCEPT', other)
  }

  /**
   * `EXCEPT ALL`.
   * @example sql.select(User).cols(u => u.id).exceptAll(sql.select(Order).cols(o => o.userId))
   */
  exceptAll<Other extends Alike<View<S, P>, null>>(
    other: Subquery<Other>,
  ): Combined<View<S, P>, Other> {
    return this.#combine('EXCEPT ALL', other)
  }

  /**
   * Adds `WITH` queries that nothing reads, such as writes. The others are added by themselves.
   * @example sql.select(User).with(sql.with('gone', sql.delete(Order).allRows()))
   */
  with(...queries: Source[]): SelectQuery<S, P> {
    return this.#with('ctes', addCtes(this.#state.node, queries))
  }

  /**
   * Looks in this schema for every table and enum that does not name its own.
   * @example sql.select(User).withSchema('tenant_7')
   */
  withSchema(schema: string): SelectQuery<S, P> {
    return this.#with('schema', quoteName(schema))
  }

  /**
   * The one value of a subquery, or null if it has no row.
   * @example sql.select(User).cols(u => fn.max(u.age)).scalar()
   */
  scalar(): ScalarOf<View<S, P>> {
    return scalarOf(finish(this.#state))
  }

  /**
   * All rows of a subquery as one column, decoded just as at the top level.
   * @example sql.select(Order).where(o => o.userId.eq(u.id)).orderBy(o => o.id).nested()
   */
  nested(): Nested<Selected<View<S, P>>[], never> {
    return nested(finish(this.#state), true)
  }

  /**
   * The first row of a subquery as one column, or null.
   * @example sql.select(Order).where(o => o.userId.eq(u.id)).orderBy(o => o.id.desc()).nestedOne()
   */
  nestedOne(): Nested<Selected<View<S, P>>, null> {
    return nested(finish(this.#state), false)
  }

  /**
   * One row: the JSON text of all rows, built on the server. `int8` and `numeric` are strings.
   * @example await db.one(sql.select(User).json())
   */
  json(): Query<string> {
    return new FinishedQuery(jsonOf(finish(this.#state), true))
  }

  /**
   * One row: the JSON text of the first row, or null.
   * @example await db.one(sql.select(User).where(u => u.id.eq(4)).jsonOne())
   */
  jsonOne(): Query<string | null> {
    return new FinishedQuery(jsonOf(finish(this.#state), false))
  }

  /**
   * One row: a page, and the number of rows in all pages.
   * @example await db.one(sql.select(User).orderBy(u => u.id).page({ limit: 20, offset: 40 }))
   */
  page(options: { limit: RowCount; offset?: RowCount }): Query<Page<Selected<View<S, P>>>> {
    return new FinishedQuery(pageOf(finish(this.#state), options))
  }

  /**
   * One row: a page, and the cursors of the pages on either side. Unlike an offset, it stays fast
   * and skips no row.
   * @example await db.one(sql.select(User).orderBy(u => u.age.desc()).keyset({ limit: 20, cursor: null }))
   */
  keyset(options: CursorOptions): Query<CursorPage<Selected<View<S, P>>>>
  /**
   * One row: a page, and the cursor of the next. It pages only forwards.
   * @example await db.one(sql.select(User).orderBy(u => u.age.desc()).keyset({ limit: 20, after }))
   */
  keyset(options: KeysetOptions): Query<KeysetPage<Selected<View<S, P>>>>
  keyset(options: CursorOptions | KeysetOptions): Query<unknown> {
    return new FinishedQuery(keysetOf(finish(this.#state), this.#state.scope, options))
  }

  /**
   * The SQL and its parameters.
   * @example sql.select(User).render()
   */
  render(): Rendered {
    return renderAlone(finish(this.#state))
  }

  /** @internal */
  compile(): Compiled {
    return compilePlan(this.toPlan())
  }

  /** @internal */
  toPlan(): Plan {
    const node = finish(this.#state)
    return plan(node, node.projection)
  }

  /** @internal */
  toSubquery(): { query: SelectNode; projection: Projection } {
    const query = finish(this.#state)
    return { query, projection: query.projection }
  }

  /** @internal */
  toSource(): SourceDefinition {
    const query = finish(this.#state)
    return subquerySource(query, query.projection)
  }

  #with<Chosen, Clause extends keyof SelectNode>(
    clause: Clause,
    value: SelectNode[Clause],
  ): SelectQuery<S, Chosen> {
    const node = copySelect(this.#state.node)
    node[clause] = value
    return new SelectQuery({ node, scope: this.#state.scope })
  }

  #lock(strength: string, options: LockOptions<unknown> | undefined): SelectQuery<S, P> {
    const { node, scope } = this.#state
    return this.#with('locks', [...node.locks, lockOf(strength, scope, options)])
  }

  #combine<Result>(operator: string, other: unknown): SelectQuery<Result> {
    const { query, projection } = combine(operator, this, other)
    return new SelectQuery(startSelect([new DefinedSource(subquerySource(query, projection))]))
  }
}
