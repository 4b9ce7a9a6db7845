// IN, ANY and ALL.
import type { Node } from '../../ast/expression.js'
import { binary, call, FALSE, list, subquery, TRUE } from '../../ast/nodes.js'
import { BuildError } from '../../common/errors.js'
import { nullComparisonError } from '../../types/encode.js'
import type { TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { arrayOf, elementOf } from '../../types/sql-type.js'
import { comparedOperand, isNullable, subjectOf } from '../operand.js'
import { comparedSubquery, Subquery } from '../source.js'
import { Typed, type TypedNode } from '../typed.js'

/** `ANY (...)` or `ALL (...)`, as `sql.any` and `sql.all` give. */
export class Quantified<out T extends TypeInfo = TypeInfo, out N extends null = null> {
  declare readonly '~quantified': Typed<T, N>

  /** @internal */ readonly operand: TypedNode

  /** @internal */
  constructor(operand: TypedNode) {
    this.operand = operand
  }
}

/** An array as the list of `= ANY(...)`. Any array of numbers will do for a number. */
function arrayOperand(left: Typed, candidates: unknown): Node {
  const element = candidates instanceof Typed ? candidates.type.definition.element : undefined
  const isOtherNumber = element?.family === 'number' && element.kind !== left.type.kind
  if (candidates instanceof Typed && isOtherNumber && left.type.family === 'number') {
    return candidates.node
  }
  return comparedOperand(candidates, arrayOf(left.type), subjectOf(left))
}

export function membership<Result>(left: Typed, isIn: boolean, candidates: unknown): Result {
  const operator = isIn ? 'IN' : 'NOT IN'
  if (candidates instanceof Subquery) {
    const { shape } = candidates.toSubquery().projection
    const mayBeNull = left.isNullable || (shape.kind === 'value' && shape.isNullable)
    const query = comparedSubquery(candidates, [left.type])
    return left.make(binary(left.node, operator, query), pg.bool, mayBeNull)
  }
  if (Array.isArray(candidates)) {
    if (candidates.includes(null)) throw nullComparisonError(subjectOf(left))
    // Expressions cannot go into an array parameter, and nor can arrays.
    if (left.type.family === 'array' || candidates.some(item => item instanceof Typed)) {
      const items = Array.from(candidates, item =>
        comparedOperand(item, left.type, subjectOf(left)),
      )
      const whenEmpty = isIn ? FALSE : TRUE
      const node = items.length > 0 ? binary(left.node, operator, list(items)) : whenEmpty
      return left.make(node, pg.bool, left.isNullable || candidates.some(isNullable))
    }
  }
  const array = call(isIn ? 'ANY' : 'ALL', [arrayOperand(left, candidates)])
  const hasNulls = candidates instanceof Typed && mayHoldNull(candidates)
  return left.make(
    binary(left.node, isIn ? '=' : '<>', array),
    pg.bool,
    left.isNullable || hasNulls,
  )
}

function mayHoldNull(array: Typed): boolean {
  return array.isNullable || Boolean(array.type.definition.element?.isNullable)
}

export function quantify(quantifier: 'ANY' | 'ALL', candidates: unknown): Quantified {
  if (candidates instanceof Subquery) {
    const { query, projection } = candidates.toSubquery()
    if (projection.shape.kind === 'value') {
      const { type, isNullable } = projection.shape
      return new Quantified({ node: subquery(query, `${quantifier} `), type, isNullable })
    }
  } else if (candidates instanceof Typed && candidates.type.family === 'array') {
    const element = elementOf(candidates.type, quantifier)
    const node = call(quantifier, [candidates.node])
    return new Quantified({ node, type: element, isNullable: mayHoldNull(candidates) })
  }
  throw new BuildError(`${quantifier} takes an array expression, or a select of one expression.`)
}
