import type { FromItem, Relation } from '../ast/statement.js'
import { BuildError } from '../common/errors.js'
import type { Context } from './context.js'
import { renderCteReference } from './cte.js'
import { renderClause, renderExpression, renderType } from './expression.js'
import { withRecoded } from './recoded.js'

export function renderRelation(relation: Relation, context: Context): string {
  switch (relation.kind) {
    case 'table': {
      const schema = relation.schema ?? context.schema
      if (schema !== undefined) return `${schema}.${relation.name}`
      context.relationNames.add(relation.name)
      return relation.name
    }
    case 'subquery':
      return `(${context.renderSubquery(relation.query)})`
    case 'function': {
      const call = renderExpression(relation.call, context)
      return relation.hasOrdinality ? `${call} WITH ORDINALITY` : call
    }
    case 'cte':
      return renderCteReference(relation, context)
    case 'self': {
      const name = context.selves?.get(relation)
      if (name !== undefined) return name
      throw new BuildError("A recursive query's `self` works only inside its own step.")
    }
  }
}

/** A relation under its alias. Its table must be in scope already. */
export function renderAliased(item: FromItem, context: Context): string {
  const { table } = item
  const relation = withRecoded(item.relation, table, context)
  const text = renderRelation(relation, context)
  const alias = context.find(table).alias
  if (relation.kind === 'subquery' || relation.kind === 'function') {
    const types = relation.kind === 'function' ? relation.types : undefined
    const columns = types?.map(
      (type, at) => `${relation.columns[at]} ${renderType(type, true, context)}`,
    )
    return `${text} AS ${alias} (${(columns ?? relation.columns).join(', ')})`
  }
  if (relation.kind !== 'table') return alias === text ? text : `${text} AS ${alias}`

  const named = alias === relation.name ? text : `${text} AS ${alias}`
  const { sample, isOnly } = relation
  if (!sample) return isOnly ? `ONLY ${named}` : named
  const method = renderClause(' TABLESAMPLE ', sample.method, context)
  return named + method + renderClause(' REPEATABLE ', sample.seed, context)
}

/** `opening` is the keyword, between spaces. */
export function renderFrom(opening: string, items: readonly FromItem[], context: Context): string {
  let text = ''
  for (const item of items) {
    if (text === '') text = opening
    else text += item.join ? ` ${item.join} ` : ', '
    if (item.isLateral && mayBeLateral(item, context)) text += 'LATERAL '
    text += renderAliased(item, context) + renderClause(' ON ', item.on, context)
  }
  return text
}

/** The grammar allows LATERAL before a subquery or a function, but not before a name. */
function mayBeLateral({ relation }: FromItem, context: Context): boolean {
  if (relation.kind === 'cte') return !context.hoistedByCte?.has(relation)
  return relation.kind === 'subquery' || relation.kind === 'function'
}
