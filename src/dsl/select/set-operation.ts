import type { Node } from '../../ast/expression.js'
import { NULL, selectFrom } from '../../ast/nodes.js'
import type { Projection, Shape } from '../../ast/projection.js'
import { bareSetOperation, hasTrailingClauses } from '../../ast/set-operation.js'
import type { SelectNode, SetOperationNode } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { checkFitting } from '../../expr/operand.js'
import { checkSubquery } from '../../expr/source.js'

/** A subquery as a select node, so that its columns can be put in another order. */
export function asSelect(subquery: unknown, owner: string): SelectNode {
  const { query, projection } = checkSubquery(subquery, owner)
  return query.kind === 'select' ? query : selectFrom(query, projection)
}

/** Puts the right side's columns in the left's order, by key, and gives the shape of both. */
function align(left: Shape, right: Shape | undefined, from: readonly Node[], to: Node[]): Shape {
  if (left.kind === 'value' && right?.kind === 'value' && left.type.kind !== 'nested') {
    checkFitting(left.type, right.type, `the column ${left.key ?? left.index + 1}`)
    to[left.index] = from[right.index] ?? NULL
    return right.isNullable ? { ...left, isNullable: true } : left
  }
  if (
    left.kind === 'tuple' &&
    right?.kind === 'tuple' &&
    left.fields.length === right.fields.length
  ) {
    const fields = left.fields.map((field, index) => align(field, right.fields[index], from, to))
    return { ...left, fields }
  }
  if (
    left.kind === 'object' &&
    right?.kind === 'object' &&
    left.keys.length === right.keys.length
  ) {
    const byKey = new Map(right.keys.map((key, index) => [key, right.fields[index]]))
    const fields = left.fields.map((field, index) => {
      return align(field, byKey.get(`${left.keys[index]}`), from, to)
    })
    return { ...left, fields }
  }
  if (left.kind === 'optional' && right?.kind === 'optional') {
    const marker = from[right.marker ?? -1]
    if (left.marker !== undefined && marker) to[left.marker] = marker
    if ((left.marker === undefined) === !marker) {
      return { ...left, shape: align(left.shape, right.shape, from, to) }
    }
  }
  throw new BuildError(
    'Both sides must select the same keys, with no map or nested: call those on the result.',
  )
}

export function combine(
  operator: string,
  first: unknown,
  second: unknown,
): { query: SetOperationNode; projection: Projection } {
  const left = asSelect(first, operator)
  const right = asSelect(second, operator)
  const columns: Node[] = []
  const shape = align(
    left.projection.shape,
    right.projection.shape,
    right.projection.columns,
    columns,
  )

  // A chain of one operator stays flat, however long it gets.
  const isPlain = !hasTrailingClauses(left) && left.ctes.length === 0 && left.schema === undefined
  const chain = isPlain ? bareSetOperation(left) : undefined
  const operands = [
    ...(chain?.operator === operator ? chain.operands : [left]),
    { ...right, projection: { columns, shape } },
  ]
  return { query: { kind: 'setOperation', operator, operands }, projection: { columns, shape } }
}
