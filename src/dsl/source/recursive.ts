import { asBase, mayLeaveDomain } from '../../ast/base-type.js'
import { TableRef } from '../../ast/expression.js'
import { cast, NULL } from '../../ast/nodes.js'
import { withRewrittenColumns } from '../../ast/origins.js'
import { columnNames, type Projection, valuesOf } from '../../ast/projection.js'
import { operandsOf } from '../../ast/set-operation.js'
import type { Cte, SelectNode, SelfRelation } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { isRecord } from '../../common/js-values.js'
import { checkOptions } from '../../common/option-checks.js'
import { quoteName } from '../../common/quote.js'
import { type Expr, make } from '../../expr/expr.js'
import type { BoolExpr } from '../../expr/operators/base.js'
import { checkSubquery, type Source, type Subquery } from '../../expr/source.js'
import type { Typed } from '../../expr/typed.js'
import type { Table } from '../../model/model.js'
import type { ColumnValues } from '../../model/shapes.js'
import type { Scalar } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { SqlType } from '../../types/sql-type.js'
import { project } from '../project.js'
import { combine } from '../select/set-operation.js'
import { keysOf } from '../select/state.js'
import type { Alike } from '../selection.js'
import { withSource } from './with-query.js'

type Keys<View> = (row: View) => Typed | readonly Typed[]

/** The options of `sql.recursive`. */
export interface RecursiveOptions<View> {
  /** `UNION` in place of `UNION ALL`: drops repeated rows. */
  readonly distinct?: boolean | undefined
  /** `CYCLE`: stops where these columns come again on a path, and marks that row with `isCycle`. */
  readonly cycle?: Keys<View>
  /** `SEARCH DEPTH FIRST BY` these columns: adds `ordinal`, to sort by. */
  readonly depthFirst?: Keys<View>
  /** `SEARCH BREADTH FIRST BY` these columns: adds `ordinal`, to sort by. */
  readonly breadthFirst?: Keys<View>
}

/** The view with the columns that the options add. */
export type Walked<View, Options> = Options extends
  | { cycle: unknown }
  | { depthFirst: unknown }
  | { breadthFirst: unknown }
  ? ColumnsOf<View> & Added<Options>
  : View

type ColumnsOf<View> = View extends Table ? Pick<View, keyof ColumnValues<View> & keyof View> : View

type Added<Options> = (Options extends { cycle: unknown } ? { isCycle: BoolExpr } : unknown) &
  (Options extends { depthFirst: unknown } | { breadthFirst: unknown }
    ? { ordinal: Expr<Scalar<'custom record', string>> }
    : unknown)

/** The source, with the clauses SEARCH and CYCLE if the options ask for them. */
function walked(cte: Cte, projection: Projection, options: RecursiveOptions<unknown>): Source {
  const source = withSource(cte.name, cte, projection)
  const { cycle, depthFirst, breadthFirst } = options
  if (!cycle && !depthFirst && !breadthFirst) return source

  const row = source.toSource().open(new TableRef(cte.name))
  if (
    projection.shape.kind !== 'object' ||
    !isRecord(row) ||
    'isCycle' in row ||
    'ordinal' in row ||
    (depthFirst && breadthFirst)
  ) {
    throw new BuildError(
      'For cycle, and one of depthFirst and breadthFirst, select an object without the keys isCycle and ordinal.',
    )
  }
  const namesOf = (keys: Keys<unknown>): string => {
    const names = keysOf(keys(row)).map(key => (key.kind === 'column' ? key.name : ''))
    if (names.length > 0 && !names.includes('')) return names.join(', ')
    throw new BuildError('cycle, depthFirst and breadthFirst take plain columns of the row.')
  }
  let sql = ''
  const added: Record<string, Typed> = {}
  const search = depthFirst ?? breadthFirst
  if (search) {
    sql += ` SEARCH ${depthFirst ? 'DEPTH' : 'BREADTH'} FIRST BY ${namesOf(search)} SET "ordinal"`
    added.ordinal = make(NULL, pg.custom('record'), false)
  }
  if (cycle) {
    sql += ` CYCLE ${namesOf(cycle)} SET "isCycle" USING "~path"`
    added.isCycle = make(NULL, pg.bool, false)
  }
  const walk = { sql, columns: Object.keys(added).map(quoteName) }
  return withSource(cte.name, { ...cte, walk }, project({ ...row, ...added }))
}

/** Drops lengths, precisions and domains, which the server would demand of the step's results too. */
function unsized(select: SelectNode, leavingDomain: readonly number[]): SelectNode {
  const { shape } = select.projection
  const columns = [...select.projection.columns]
  for (const { index, type } of valuesOf(shape)) {
    const column = columns[index]
    if (!column) continue
    if (leavingDomain.includes(index)) columns[index] = asBase(column, type)
    else if (type.definition.modifier || 'domain' in type.definition)
      columns[index] = cast(column, type)
  }
  return { ...select, projection: { columns, shape } }
}

/**
 * The server wants the start to have the type of the whole, and takes a cidr for an inet and a citext
 * for a text if the step gives one. An inet holds any cidr, and a citext any text.
 */
function aligned(select: SelectNode, both: Projection, isStart: boolean): SelectNode {
  const values = valuesOf(both.shape)
  return withRewrittenColumns(select, (column, index) => {
    const type = values.find(value => value.index === index)?.type
    if (!type?.definition.mayDrift || !type.name.startsWith(isStart ? 'cidr' : 'citext'))
      return column
    return cast(
      column,
      new SqlType({ ...type.definition, name: type.name.replace('cidr', 'inet') }),
    )
  })
}

/**
 * A recursive `WITH` query: the start's rows, and whatever the step makes of the latest rows, until
 * it makes none.
 * @example
 * sql.recursive('numbers', sql.select().cols(() => ({ n: sql.value(1, pg.int4) })), self =>
 *   sql.select(self).cols(s => ({ n: s.n.plus(1) })).where(s => s.n.lt(10)))
 */
export function recursive<
  View,
  const Options extends RecursiveOptions<View> = { distinct?: boolean },
>(
  name: string,
  start: Subquery<View>,
  step: (self: Source<View>) => Subquery<Alike<View, never>>,
  options?: Options & RecursiveOptions<NoInfer<View>>,
): Source<Walked<View, Options>>
export function recursive(
  name: string,
  start: Subquery,
  step: (self: Source) => unknown,
  options: RecursiveOptions<unknown> = {},
): Source {
  checkOptions(options, ['distinct', 'cycle', 'depthFirst', 'breadthFirst'], 'sql.recursive')
  if (typeof step !== 'function') throw new BuildError('The step of sql.recursive is a callback.')
  const alias = quoteName(name)
  const { projection } = checkSubquery(start, 'sql.recursive')
  const self: SelfRelation = { kind: 'self' }
  const operator = options.distinct ? 'UNION' : 'UNION ALL'
  const reading = (rows: Projection): ReturnType<typeof combine> =>
    combine(operator, start, step(withSource(alias, self, rows)))
  const first = reading(projection)
  const leavingDomain = valuesOf(first.projection.shape).flatMap(({ type, index }) =>
    mayLeaveDomain(type) ? index : [],
  )
  // The step reads its own results, so it has to know if those may lie outside a domain.
  const { query, projection: both } = leavingDomain.length > 0 ? reading(first.projection) : first
  const unhashed = valuesOf(both.shape).find(({ type }) => /^ts(?:vector|query)/.test(type.kind))
  if (options.distinct && unhashed) {
    throw new BuildError(
      `A distinct recursive query cannot hash ${unhashed.type.name}. Cast it to text.`,
    )
  }
  const operands = operandsOf(query).map((operand, index) =>
    aligned(index ? operand : unsized(operand, leavingDomain), both, index === 0),
  )
  const columns = columnNames(projection)
  const cte: Cte = {
    kind: 'cte',
    name: alias,
    columns,
    query: { ...query, earlier: undefined, operands },
    isMaterialized: undefined,
    self,
  }
  return walked(cte, both, options)
}
