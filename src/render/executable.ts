// From statement trees to what `render()` shows and what the driver runs.
import type { ParameterNode, ValueNode } from '../ast/expression.js'
import type { StatementNode } from '../ast/statement.js'
import { BuildError } from '../common/errors.js'
import type { Compiled, Rendered, RowReader } from './compiled.js'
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
  return (
    node.kind !== 'insert' || node.rows.query?.kind !== 'values' || node.rows.query.rows.length < 2
  )
}

/** Compiles a plan. `toValue` gives each parameter's value, by default its own. */
export function compilePlan(
  { node, rest, reader, isContinued }: Plan,
  toValue: (parameter: ParameterNode) => Pick<ValueNode, 'text' | 'value'> = asValue,
): Compiled {
  const { sql, parameters, isReadOnly, hasWritingCte } = renderStatement(node)
  if (isContinued && hasWritingCte) {
    throw new BuildError(
      'This insert takes several statements, and each would run the write in its WITH query again. ' +
        'Run that write first, or give every row the same keys and the same expressions.',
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
    rest: rest?.map(next => compilePlan({ node: next, reader, isContinued: true }, toValue)),
  }
}

export function toRendered(compiled: Compiled): Rendered {
  if (!compiled.rest) return { sql: compiled.sql, params: compiled.values.slice() }
  const parts = [compiled, ...compiled.rest]
  return { sql: parts.map(part => part.sql).join('; '), params: parts.flatMap(part => part.values) }
}

/** As `toRendered`, for a single statement, without the work that only running it needs. */
export function renderAlone(node: StatementNode): Rendered {
  const { sql, parameters } = renderStatement(node)
  return { sql, params: parameters.map(parameter => asValue(parameter).value) }
}
