// From statement trees to what `render()` shows and what the driver runs.
import type { ParameterNode, ValueNode } from '../ast/expression.js'
import type { InsertNode, StatementNode } from '../ast/statement.js'
import { BuildError } from '../common/errors.js'
import type { Compiled, Rendered, RowReader } from './compiled.js'
import { Execution } from './execution.js'
import { renderStatement } from './render.js'

/** What a builder hands over to be run. */
export interface Plan {
  readonly node: StatementNode
  /** The rest of an insert that one statement cannot hold. */
  readonly rest?: readonly StatementNode[] | undefined
  /** Set on each statement of that rest. */
  readonly isContinued?: boolean
  readonly reader?: RowReader | undefined
}

export function asValue(parameter: ParameterNode): ValueNode {
  if (parameter.kind === 'value') return parameter
  throw new BuildError(
    `The parameter ${parameter.name} is used outside the sql.cache callback that declared it.`,
  )
}

/** A list of VALUES rows has another text for each length and each pattern of defaults. */
function isReusable(node: StatementNode): boolean {
  const query = node.kind === 'insert' && 'query' in node.rows ? node.rows.query : undefined
  return query?.kind !== 'values' || query.rows.length < 2
}

/** The plan of an insert whose rows come in these parts. */
export function inParts(
  { reader }: Plan,
  node: InsertNode,
  [first = node.rows, ...others]: readonly InsertNode['rows'][],
): Plan {
  // A WITH query that writes must not run once for each part.
  const rest = others.length > 0 ? others.map(rows => ({ ...node, ctes: [], rows })) : undefined
  return { node: { ...node, rows: first }, rest, reader }
}

function withMadeRows(plan: Plan, execution: Execution): Plan {
  const { node } = plan
  if (node.kind !== 'insert' || !('make' in node.rows)) return plan
  return inParts(plan, node, execution.resolve(node.rows))
}

/** Compiles a plan for one execution. `toValue` gives each parameter's value, by default its own. */
export function compilePlan(
  plan: Plan,
  toValue: (parameter: ParameterNode) => Pick<ValueNode, 'text' | 'value'> = asValue,
  execution = new Execution(),
): Compiled {
  const { node, rest, reader, isContinued } = withMadeRows(plan, execution)
  const { sql, parameters, isReadOnly, hasWritingCte } = renderStatement(node, execution)
  if (isContinued && hasWritingCte) {
    throw new BuildError(
      'This insert takes several statements, and each would run the write in its WITH query again. ' +
        'Run that write first, or give all its rows the same keys and expressions.',
    )
  }
  const given = parameters.map(toValue)
  const params = given.map(parameter => parameter.text)
  const values = given.map(parameter => parameter.value)
  return {
    sql,
    params,
    values,
    reader,
    isReadOnly,
    isWrite: 'target' in node,
    isScript: node.kind === 'raw' && params.length === 0 && !reader,
    isReusable: isReusable(node),
    rest: rest?.map(next =>
      compilePlan({ node: next, reader, isContinued: true }, toValue, execution),
    ),
  }
}

export function toRendered(compiled: Compiled): Rendered {
  if (!compiled.rest) return { sql: compiled.sql, params: compiled.values.slice() }
  const parts = [compiled, ...compiled.rest]
  return { sql: parts.map(part => part.sql).join('; '), params: parts.flatMap(part => part.values) }
}

/** As `toRendered`, for a single statement, without the work that only running it needs. */
export function renderAlone(node: StatementNode): Rendered {
  const { sql, parameters } = renderStatement(node, new Execution())
  return { sql, params: parameters.map(parameter => asValue(parameter).value) }
}
