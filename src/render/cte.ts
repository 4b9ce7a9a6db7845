// A WITH query is a value that statements refer to. These functions find where to define it.
import type { Cte, StatementNode } from '../ast/statement.js'
import { type Context, type HoistedCte, NO_TABLE } from './context.js'

function renderDefinition(cte: Cte, name: string, context: Context): string {
  if (cte.self) {
    context.selves ??= new Map()
    context.selves.set(cte.self, name)
  }
  const body = context.renderSubquery(cte.query)
  if ('target' in cte.query) context.hasWritingCte = true
  if (cte.self) context.selves?.delete(cte.self)

  const columns = cte.columns.length > 0 ? ` (${cte.columns.join(', ')})` : ''
  const hint = cte.isMaterialized ? 'MATERIALIZED ' : 'NOT MATERIALIZED '
  return `${name}${columns} AS ${cte.isMaterialized === undefined ? '' : hint}(${body})${cte.walk?.sql ?? ''}`
}

/**
 * Gives what stands for a WITH query in a FROM clause. That is its name, once it is noted for the
 * top of the statement. One that reads a column of an enclosing query is defined on the spot,
 * as is a recursive one in a MERGE.
 */
export function renderCteReference(cte: Cte, context: Context): string {
  const { hoisted, schema, outermostUsed } = context
  const known = context.hoistedByCte?.get(cte)?.find(entry => entry.schema === schema)
  if (known) return known.name

  const name = context.relationNames.freeName(cte.name)
  context.outermostUsed = NO_TABLE
  const definition = renderDefinition(cte, name, context)
  const isCorrelated = context.outermostUsed < context.tables.count
  context.outermostUsed = Math.min(outermostUsed, context.outermostUsed)

  if (hoisted && !isCorrelated && (context.takesRecursive || !cte.self)) {
    const entry = { cte, schema, name }
    hoisted.push(entry)
    context.hoistedByCte ??= new Map()
    context.hoistedByCte.set(cte, [...(context.hoistedByCte.get(cte) ?? []), entry])
    return name
  }
  context.hasLocalCte = true
  const keyword = cte.self ? 'WITH RECURSIVE' : 'WITH'
  const columns = [...cte.columns, ...(cte.walk?.columns ?? [])]
    .map(column => `${name}.${column}`)
    .join(', ')
  return `(${keyword} ${definition} SELECT ${columns} FROM ${name})`
}

function renderWithClause(hoisted: readonly HoistedCte[], context: Context): string {
  if (hoisted.length === 0) return ''
  const outerSchema = context.schema
  const definitions = hoisted.map(entry => {
    entry.name = context.relationNames.freeName(entry.cte.name)
    context.relationNames.add(entry.name)
    context.schema = entry.schema
    return renderDefinition(entry.cte, entry.name, context)
  })
  context.schema = outerSchema
  const keyword = hoisted.some(entry => entry.cte.self) ? 'WITH RECURSIVE' : 'WITH'
  return `${keyword} ${definitions.join(', ')} `
}

/**
 * Renders a statement with its WITH clause. If the first pass meets any WITH queries, a second
 * pass numbers the parameters in reading order, under names that hide no table. A list of rows
 * whose columns were recoded gets them in that pass too.
 */
export function renderWithCtes(node: StatementNode, context: Context): string {
  const parameterCount = context.parameters.length
  const hoisted: HoistedCte[] = []
  context.hoisted = hoisted
  context.takesRecursive = node.kind !== 'merge'
  let text = context.renderSubquery(node)
  if (hoisted.length > 0 || context.hasLocalCte || context.recoded) {
    context.parameters.length = parameterCount
    text = renderWithClause(hoisted, context) + context.renderSubquery(node)
  }
  context.hoisted = undefined
  context.hoistedByCte = undefined
  return text
}
