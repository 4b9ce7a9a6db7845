// Sources that are made of other statements: subqueries and WITH queries.

import { cast, NO_COLUMNS } from '../../ast/nodes.js'
import { columnNames, type Projection, valuesOf } from '../../ast/projection.js'
import type { Cte, Relation, SelectNode, SelfRelation, StatementNode } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { checkOptions } from '../../common/option-checks.js'
import { quoteName } from '../../common/quote.js'
import { checkSubquery, Source, type SourceDefinition, Subquery } from '../../expr/source.js'
import type { Statement } from '../../render/compiled.js'
import { nodeOf } from '../plan.js'
import { combine } from '../select/set-operation.js'
import type { Alike } from '../selection.js'
import { derivedSource } from './view.js'

/** A source that is nothing more than its definition. */
export class DefinedSource<out View> extends Source<View> {
  readonly #definition: SourceDefinition

  constructor(definition: SourceDefinition) {
    super()
    this.#definition = definition
  }

  /** @internal */
  toSource(): SourceDefinition {
    return this.#definition
  }
}

function withSource<View>(name: string, relation: Relation, projection: Projection): Source<View> {
  return new DefinedSource(derivedSource(name, relation, projection.shape, columnNames(projection)))
}

/**
 * Names a statement, to use it as a source. Its `WITH` is added to any statement that does.
 * A write can be named too: its view is what it returns.
 * @example
 * const adults = sql.with('adults', sql.select(User).where(u => u.isAdult()))
 * sql.select(adults).where(u => u.city.eq('Oslo'))
 */
export function withQuery<View>(
  name: string,
  statement: Statement & { readonly '~view': View },
  options: { materialized?: boolean } = {},
): Source<View> {
  checkOptions(options, ['materialized'], 'sql.with')
  const query = nodeOf(statement)
  const projection = projectionOf(statement, query)
  const cte: Cte = {
    kind: 'cte',
    name: quoteName(name),
    columns: columnNames(projection),
    query,
    isMaterialized: options.materialized,
    self: undefined,
  }
  return withSource(cte.name, cte, projection)
}

function projectionOf(statement: unknown, node: StatementNode): Projection {
  if (statement instanceof Subquery) return statement.toSubquery().projection
  if (node.kind === 'select') return node.projection
  return ('returning' in node && node.returning) || NO_COLUMNS
}

/** Drops lengths and precisions, which the server would demand of a recursive step's results too. */
function unsized(select: SelectNode): SelectNode {
  const { shape } = select.projection
  const columns = [...select.projection.columns]
  for (const { index, type } of valuesOf(shape)) {
    const column = columns[index]
    if (column && type.definition.modifier) columns[index] = cast(column, type)
  }
  return { ...select, projection: { columns, shape } }
}

/**
 * A recursive `WITH` query: the start's rows, and whatever the step makes of the latest rows, until
 * it makes none. `distinct` drops repeated rows, which ends a cycle.
 * @example
 * sql.recursive('numbers', sql.select().cols(() => ({ n: sql.value(1, pg.int4) })), self =>
 *   sql.select(self).cols(s => ({ n: s.n.plus(1) })).where(s => s.n.lt(10)))
 */
export function recursive<View>(
  name: string,
  start: Subquery<View>,
  step: (self: Source<View>) => Subquery<Alike<View, never>>,
  options: { distinct?: boolean } = {},
): Source<View> {
  checkOptions(options, ['distinct'], 'sql.recursive')
  if (typeof step !== 'function') throw new BuildError('The step of sql.recursive is a callback.')
  const alias = quoteName(name)
  const { projection } = checkSubquery(start, 'sql.recursive')
  const self: SelfRelation = { kind: 'self' }
  const operator = options.distinct ? 'UNION' : 'UNION ALL'
  const { query, projection: both } = combine(
    operator,
    start,
    step(withSource(alias, self, projection)),
  )
  const unhashed = valuesOf(both.shape).find(({ type }) => /^ts(?:vector|query)/.test(type.kind))
  if (options.distinct && unhashed) {
    throw new BuildError(
      `A distinct recursive query cannot hash ${unhashed.type.name}. Cast it to text.`,
    )
  }
  const operands = query.operands.map((operand, index) => (index ? operand : unsized(operand)))
  const columns = columnNames(projection)
  const cte: Cte = {
    kind: 'cte',
    name: alias,
    columns,
    query: { ...query, operands },
    isMaterialized: undefined,
    self,
  }
  return withSource(alias, cte, both)
}
