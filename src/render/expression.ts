import type {
  AggregateNode,
  BetweenNode,
  BinaryNode,
  CaseNode,
  FrameBoundNode,
  LogicalNode,
  Node,
  OrderNode,
  ParameterNode,
  RawNode,
  WindowNode,
} from '../ast/expression.js'
import { flatten } from '../ast/filters.js'
import { isSameNode } from '../ast/walk.js'
import { BuildError } from '../common/errors.js'
import { checkDepth } from '../common/limits.js'
import { quoteLiteral } from '../common/quote.js'
import { type AnyType, declarationOf } from '../types/sql-type.js'
import type { Context, SharedExpression } from './context.js'
import { lowerNested } from './nested.js'
import { ATOM, isLooserThan, NOT, OTHER, operatorOf, PREDICATE } from './precedence.js'
import { renderRecoded } from './recoded.js'

type Compound = Exclude<Node, { kind: 'column' }>

export function renderExpression(node: Node, context: Context): string {
  if (node.kind === 'column') {
    const { qualifier } = context.find(node.table, node.label)
    return context.isInline ? node.name : qualifier + node.name
  }
  checkDepth(++context.depth)
  const text = context.shared
    ? renderShared(node, context.shared, context)
    : renderNode(node, context)
  context.depth--
  return text
}

function renderShared(
  node: Compound,
  candidates: readonly SharedExpression[],
  context: Context,
): string {
  const shared = candidates.find(candidate => isSameNode(candidate.node, node))
  if (!shared) return renderNode(node, context)
  shared.text ??= renderNode(node, context)
  return shared.text
}

export function renderList(nodes: readonly Node[], context: Context): string {
  let text = ''
  for (const node of nodes) text += (text && ', ') + renderExpression(node, context)
  return text
}

/**
 * The server knows `a + $1` and `a + $2` as different expressions, so those that it has to match
 * up get the same parameters wherever they appear.
 */
export function share(nodes: readonly Node[]): SharedExpression[] | undefined {
  const compound = nodes.filter(node => node.kind !== 'column')
  return compound.length > 0 ? compound.map(node => ({ node, text: undefined })) : undefined
}

/** Renders an expression for a place that takes no parameters, such as an index's predicate. */
export function renderInline(node: Node, context: Context): string {
  context.isInline = true
  const text = renderExpression(node, context)
  context.isInline = false
  return text
}

function renderOperand(node: Node, leastPrecedence: number, context: Context): string {
  const text = renderExpression(node, context)
  return isLooserThan(node, leastPrecedence) ? `(${text})` : text
}

function renderNode(node: Compound, context: Context): string {
  switch (node.kind) {
    case 'value':
    case 'placeholder':
      return renderParameter(node, context)
    case 'recoded':
      return renderRecoded(node, context)
    case 'deferred':
      return renderExpression(context.execution.resolve(node), context)
    case 'binary':
      return renderBinary(node, context)
    case 'logical':
      return renderLogical(node, context)
    case 'literal':
      return quoteLiteral(node.text)
    case 'keyword':
      return node.sql
    case 'prefix':
      return `${node.operator} ${renderOperand(node.operand, ATOM, context)}`
    case 'between':
      return renderBetween(node, context)
    case 'call':
      if (node.hasEffect) context.isReadOnly = false
      if (node.returnsSet) context.sets = [...(context.sets ?? []), node]
      return `${node.name}(${renderList(node.args, context)})`
    case 'aggregate':
      return renderAggregate(node, context)
    case 'cast': {
      const type = renderType(node.type, node.keepsModifier, context)
      return `${renderOperand(node.operand, ATOM, context)}::${type}`
    }
    case 'case':
      return renderCase(node, context)
    case 'array':
      return `ARRAY[${renderList(node.items, context)}]`
    case 'subscript': {
      const array = renderExpression(node.operand, context)
      const index = renderExpression(node.index, context)
      return node.operand.kind === 'column' ? `${array}[${index}]` : `(${array})[${index}]`
    }
    case 'subquery': {
      const text = context.renderSubquery(node.query)
      // A write can only be spliced into raw SQL, where parentheses would break it.
      return 'target' in node.query ? text : `${node.prefix}(${text})`
    }
    case 'nested':
      return renderExpression(lowerNested(node), context)
    case 'relation':
      return context.renderRelation(node.relation)
    case 'raw':
      return renderRaw(node, context)
  }
}

export function renderType(type: AnyType, keepsModifier: boolean, context: Context): string {
  const name = keepsModifier ? declarationOf(type) : type.name
  const definition = type.definition.enum
  const takesSchema = context.schema && definition && definition.schema === undefined
  return takesSchema ? `${context.schema}.${name}` : name
}

function renderParameter(node: ParameterNode, context: Context): string {
  let text: string
  if (!context.isInline && !(node.kind === 'value' && node.isLiteral)) {
    text = `$${context.parameters.push(node)}`
  } else if (node.kind === 'value') {
    text = node.text === null ? 'NULL' : quoteLiteral(node.text)
  } else {
    throw new BuildError(
      `The parameter ${node.name} cannot pick the index of an upsert. Use a fixed value there.`,
    )
  }
  return node.needsCast ? `${text}::${renderType(node.type, false, context)}` : text
}

function renderBinary({ left, operator, right }: BinaryNode, context: Context): string {
  const { precedence, spaced } = operatorOf(operator)
  // These bind tighter than arithmetic, though they are words like the predicates.
  const rightLeast = operator === 'AT TIME ZONE' || operator === 'COLLATE' ? ATOM : precedence + 1
  const leftLeast = precedence === PREDICATE ? rightLeast : precedence
  const leftText = renderOperand(left, leftLeast, context)
  return leftText + spaced + renderOperand(right, rightLeast, context)
}

function renderBetween({ operand, operator, low, high }: BetweenNode, context: Context): string {
  const render = (part: Node): string => renderOperand(part, OTHER, context)
  return `${render(operand)} ${operator} ${render(low)} AND ${render(high)}`
}

function renderLogical(node: LogicalNode, context: Context): string {
  const isAnd = node.operator === 'AND'
  const separator = isAnd ? ' AND ' : ' OR '
  let text = ''
  for (const operand of flatten(node)) {
    text += (text && separator) + renderOperand(operand, NOT, context)
  }
  return text || (isAnd ? 'TRUE' : 'FALSE')
}

function renderCase({ branches, otherwise }: CaseNode, context: Context): string {
  let text = 'CASE'
  for (const { when, result } of branches) {
    text += ` WHEN ${renderExpression(when, context)} THEN ${renderExpression(result, context)}`
  }
  return `${text}${renderClause(' ELSE ', otherwise, context)} END`
}

/** A clause, or nothing. `opening` is its keyword, between spaces. */
export function renderClause(opening: string, node: Node | undefined, context: Context): string {
  return node ? opening + renderExpression(node, context) : ''
}

export function renderOrderBy(items: readonly OrderNode[], context: Context): string {
  let text = ''
  for (const { node, direction, nulls } of items) {
    text += (text === '' ? 'ORDER BY ' : ', ') + renderExpression(node, context)
    if (direction) text += ` ${direction}`
    if (nulls) text += ` NULLS ${nulls}`
  }
  return text
}

function renderAggregate(node: AggregateNode, context: Context): string {
  if (context.isInAggregate) {
    throw new BuildError(
      `${node.name} stands inside an aggregate. Call over() on the outer one, or select from this query.`,
    )
  }
  context.isInAggregate = !node.over
  // A window function's arguments are worked out after grouping, and an aggregate's before.
  const outer = context.shared
  if (!node.over) context.shared = node.isDistinct && node.orderBy ? share(node.args) : undefined

  let text = `${node.name}(${node.isDistinct ? 'DISTINCT ' : ''}${renderList(node.args, context)}`
  text += node.orderBy?.length ? ` ${renderOrderBy(node.orderBy, context)})` : ')'
  if (node.withinGroup) text += ` WITHIN GROUP (${renderOrderBy([node.withinGroup], context)})`
  if (node.filter) text += ` FILTER (WHERE ${renderExpression(node.filter, context)})`
  context.shared = outer
  context.isInAggregate = false
  return node.over ? `${text} OVER (${renderWindow(node.over, context)})` : text
}

function renderWindow({ partitionBy, orderBy, frame }: WindowNode, context: Context): string {
  const renderBound = ({ offset, keyword }: FrameBoundNode): string =>
    offset ? `${renderOperand(offset, ATOM, context)} ${keyword}` : keyword

  const clauses = [
    partitionBy.length > 0 && `PARTITION BY ${renderList(partitionBy, context)}`,
    renderOrderBy(orderBy, context),
    frame && `${frame.unit} BETWEEN ${renderBound(frame.start)} AND ${renderBound(frame.end)}`,
    frame?.exclude && `EXCLUDE ${frame.exclude}`,
  ]
  return clauses.filter(Boolean).join(' ')
}

export function renderRaw({ pieces, nodes }: RawNode, context: Context): string {
  context.isReadOnly = false
  let text = ''
  for (const [index, piece] of pieces.entries()) {
    const node = nodes[index]
    text += piece
    // What the user wrote around an expression must not regroup it.
    if (node) text += renderOperand(node, ATOM, context)
  }
  // A comment on the last line would swallow whatever is written after the fragment.
  const written = pieces.join('')
  const endsInComment = written.includes('--', written.lastIndexOf('\n') + 1)
  return endsInComment ? `${text}\n` : text
}
