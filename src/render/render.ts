// The way in to the renderer.
import type { Node, ParameterNode, TableRef } from '../ast/expression.js'
import type { StatementNode } from '../ast/statement.js'
import { BuildError } from '../common/errors.js'
import { MAX_PARAMETERS } from '../common/limits.js'
import { Context, type OuterRenderers } from './context.js'
import type { Execution } from './execution.js'
import { renderInline, renderList } from './expression.js'
import { renderRelation } from './from.js'
import { renderSubquery } from './statement.js'

/** A statement's text, and the nodes that its parameters come from. */
export interface Template {
  readonly sql: string
  readonly parameters: readonly ParameterNode[]
  readonly isReadOnly: boolean
  readonly hasWritingCte: boolean
}

const RENDERERS: OuterRenderers = { statement: renderSubquery, relation: renderRelation }

export function renderStatement(node: StatementNode, execution: Execution): Template {
  const context = new Context(RENDERERS, execution)
  const sql = renderSubquery(node, context)
  const { parameters, isReadOnly, hasWritingCte } = context
  if (parameters.length > MAX_PARAMETERS) {
    throw new BuildError(
      `The statement has ${parameters.length} parameters, and the limit is ${MAX_PARAMETERS}. ` +
        'Pass a list to in() or sql.values(), which send any number of values.',
    )
  }
  return { sql, parameters, isReadOnly, hasWritingCte }
}

/** An expression over one table's columns as DDL needs it: with literals, and no qualifiers. */
export function renderForDdl(node: Node, table: TableRef): string {
  const context = new Context(RENDERERS)
  context.tables.enter(table)
  return renderInline(node, context)
}

/** Text that tells these expressions over these tables from any others, values included. */
export function fingerprint(nodes: readonly Node[], tables: readonly TableRef[]): string {
  const context = new Context(RENDERERS)
  for (const table of tables) context.tables.enter(table)
  const text = renderList(nodes, context)
  const values = context.parameters.map(node => (node.kind === 'value' ? node.text : node.name))
  return JSON.stringify([text, values])
}
