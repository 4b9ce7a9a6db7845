// Sources that are made of other statements: subqueries and WITH queries.

import { NO_COLUMNS } from '../../ast/nodes.js'
import { columnNames, type Projection } from '../../ast/projection.js'
import type { Cte, Relation, StatementNode } from '../../ast/statement.js'
import { checkOptions } from '../../common/option-checks.js'
import { quoteName } from '../../common/quote.js'
import { Source, type SourceDefinition, Subquery } from '../../expr/source.js'
import type { Statement } from '../../render/compiled.js'
import { nodeOf } from '../plan.js'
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

export function withSource<View>(
  name: string,
  relation: Relation,
  projection: Projection,
): Source<View> {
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
