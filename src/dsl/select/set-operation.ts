import type { Node } from '../../ast/expression.js'
import { NULL, selectFrom } from '../../ast/nodes.js'
import { losesKey } from '../../ast/origins.js'
import { type Projection, type Shape, type ValueShape, valuesOf } from '../../ast/projection.js'
import { bareSetOperation, hasTrailingClauses, withOperand } from '../../ast/set-operation.js'
import type { SelectNode, SetOperationNode } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { choose } from '../../expr/alternatives.js'
import { checkFitting } from '../../expr/operand.js'
import { checkSubquery } from '../../expr/source.js'
import { checkSortable } from '../../types/sql-type.js'

/** A subquery as a select node, so that its columns can be put in another order. */
export function asSelect(subquery: unknown, owner: string): SelectNode {
  const { query, projection } = checkSubquery(subquery, owner)
  return query.kind === 'select' ? query : selectFrom(query, projection)
}

/** The columns of both sides, as they are being matched up. */
interface Sides {
  readonly left: Node[]
  readonly right: readonly Node[]
  /** The right side's columns in the left's order. */
  readonly aligned: Node[]
}

function alignValues(left: ValueShape, right: ValueShape, sides: Sides): Shape {
  const subject = `the column ${left.key ?? left.index + 1}`
  checkFitting(left.type, right.type, subject)
  const both = [
    { node: sides.left[left.index] ?? NULL, type: left.type },
    { node: sides.right[right.index] ?? NULL, type: right.type },
  ]
  const { nodes, type } = choose(left.type, both, subject)
  sides.left[left.index] = nodes[0] ?? NULL
  sides.aligned[left.index] = nodes[1] ?? NULL
  return { ...left, type, isNullable: left.isNullable || right.isNullable }
}

/** Matches the sides' columns by key, and gives the shape of both. */
function align(left: Shape, right: Shape | undefined, sides: Sides): Shape {
  if (left.kind === 'value' && right?.kind === 'value' && left.type.kind !== 'nested') {
    return alignValues(left, right, sides)
  }
  if (
    left.kind === 'tuple' &&
    right?.kind === 'tuple' &&
    left.fields.length === right.fields.length
  ) {
    const fields = left.fields.map((field, index) => align(field, right.fields[index], sides))
    return { ...left, fields }
  }
  if (
    left.kind === 'object' &&
    right?.kind === 'object' &&
    left.keys.length === right.keys.length
  ) {
    const byKey = new Map(right.keys.map((key, index) => [key, right.fields[index]]))
    const fields = left.fields.map((field, index) => {
      return align(field, byKey.get(`${left.keys[index]}`), sides)
    })
    return { ...left, fields }
  }
  if (left.kind === 'optional' && right?.kind === 'optional') {
    const marker = sides.right[right.marker ?? -1]
    if (left.marker !== undefined && marker) sides.aligned[left.marker] = marker
    if ((left.marker === undefined) === !marker) {
      return { ...left, shape: align(left.shape, right.shape, sides) }
    }
  }
  throw new BuildError(
    'Both sides must select the same keys, with no map or nested: call those on the result.',
  )
}

/** Both selects with the columns that they need to be combined. The right has the shape of both. */
function matched(left: SelectNode, right: SelectNode): [SelectNode, SelectNode] {
  const own = left.projection
  const sides: Sides = { left: [...own.columns], right: right.projection.columns, aligned: [] }
  const shape = align(own.shape, right.projection.shape, sides)
  if (losesKey(left, sides.left)) return matched(selectFrom(left, own), right)
  if (losesKey(right, sides.aligned)) return matched(left, selectFrom(right, right.projection))
  return [
    { ...left, projection: { columns: sides.left, shape: own.shape } },
    { ...right, projection: { columns: sides.aligned, shape } },
  ]
}

export function combine(
  operator: string,
  first: unknown,
  second: unknown,
): { query: SetOperationNode; projection: Projection } {
  const [left, right] = matched(asSelect(first, operator), asSelect(second, operator))
  const { projection } = right
  if (operator !== 'UNION ALL')
    for (const { type } of valuesOf(projection.shape)) checkSortable(type, operator)

  // A chain of one operator stays flat, however long it gets.
  const isPlain = !hasTrailingClauses(left) && left.ctes.length === 0 && left.schema === undefined
  const chain = isPlain ? bareSetOperation(left) : undefined
  const query: SetOperationNode =
    chain?.operator === operator
      ? withOperand(chain, right)
      : { kind: 'setOperation', operator, operands: [left, right] }
  return { query, projection }
}
