// IN, ANY and ALL.
import { asBase, losslessCast, mayLeaveDomain } from '../../ast/base-type.js'
import type { Node } from '../../ast/expression.js'
import { binary, call, FALSE, list, subquery, TRUE } from '../../ast/nodes.js'
import { comparedColumn, unnested } from '../../ast/row-list.js'
import { BuildError } from '../../common/errors.js'
import { mayBeDerived } from '../../types/custom.js'
import { nullComparisonError } from '../../types/encode.js'
import type { TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { type AnyType, arrayOf, elementOf, SqlType } from '../../types/sql-type.js'
import { throughMapOf } from '../given-values.js'
import {
  areComparable,
  castOperand,
  comparedOperand,
  isNullable,
  leadingItem,
  leftSide,
  subjectOf,
} from '../operand.js'
import { comparedSubquery, Subquery, selectedTypes } from '../source.js'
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

/** Longer lists of rows or of arrays travel as arrays, since the server nests a level for each. */
const MAX_WRITTEN_OUT = 250

/** Bare, a subquery in `ANY(...)` would stand for its rows, and not for the array that it gives. */
function asArray({ node, type }: Typed): Node {
  const inner = node.kind === 'call' && node.name === '' ? node.args[0] : node
  const isSelect = inner?.kind === 'raw' && /^[\s(]*(?:select|with)\b/i.test(inner.pieces[0] ?? '')
  return node.kind === 'subquery' || isSelect ? losslessCast(node, type) : node
}

/** An array as the list of `= ANY(...)`. Its elements may be of any type that can be compared. */
function arrayOperand(left: Typed, candidates: unknown): Node {
  const element = candidates instanceof Typed ? candidates.type.definition.element : undefined
  const isAlike = element?.kind === left.type.kind
  const isInferred =
    candidates instanceof Typed && candidates.node.kind === 'placeholder' && isAlike
  if (candidates instanceof Typed && element && areComparable(left.type, element) && !isInferred) {
    return throughMapOf(left.type, asArray(candidates), subjectOf(left))
  }
  // The elements are compared one by one, so the array need not have the left side's very type.
  const type = mayLeaveDomain(left.type)
    ? new SqlType({ ...left.type.definition, mayDrift: false })
    : left.type
  return comparedOperand(candidates, arrayOf(type), subjectOf(left))
}

/** A cell of a VALUES list, where the server cannot tell a value's type from the left side. */
function listedOperand(operand: unknown, type: AnyType, subject: string): Node {
  const isBase = type.family === 'array' ? mayLeaveDomain(type) : mayBeDerived(type)
  return isBase
    ? asBase(comparedOperand(operand, type, subject), type)
    : castOperand(operand, type, subject)
}

/** What stands after IN, for a list in which each row has a value or an expression for each field. */
export function listOfRows(fields: readonly Typed[], rows: readonly (readonly unknown[])[]): Node {
  const isRow = fields.length > 1
  const isLong = rows.length > MAX_WRITTEN_OUT && (isRow || fields[0]?.type.family === 'array')
  // Text can be cast only to a type that has a name.
  const isUnnamed = fields.some(({ type }) => type.family === 'array' && mayLeaveDomain(type))
  if (isLong && !isUnnamed && !rows.some(row => row.some(value => value instanceof Typed))) {
    const columns = fields.map((field, index) => {
      const values = rows.map(row => row[index])
      if (values.includes(null)) throw nullComparisonError(subjectOf(field))
      return comparedColumn(`"column${index + 1}"`, field.type, values, subjectOf(field))
    })
    return subquery(unnested(columns))
  }
  const toNode = isLong ? listedOperand : comparedOperand
  const nodes = rows.map(row => {
    return fields.map((field, index) => {
      if (row[index] === null) throw nullComparisonError(subjectOf(field))
      return toNode(row[index], field.type, subjectOf(field))
    })
  })
  if (isLong) return subquery({ kind: 'values', rows: nodes })
  return list(isRow ? nodes.map(list) : nodes.flat())
}

export function membership<Result>(expression: Typed, isIn: boolean, candidates: unknown): Result {
  const operator = isIn ? 'IN' : 'NOT IN'
  if (candidates instanceof Subquery) {
    const { shape } = candidates.toSubquery().projection
    const left = leftSide(expression, undefined, selectedTypes(candidates)[0])
    const mayBeNull = left.isNullable || (shape.kind === 'value' && shape.isNullable)
    const query = comparedSubquery(candidates, [left.type])
    return left.make(binary(left.node, operator, query), pg.bool, mayBeNull)
  }
  const isList = Array.isArray(candidates)
  const other = isList ? leadingItem(candidates) : candidates
  const left = leftSide(expression, other)
  if (isList) {
    if (candidates.includes(null)) throw nullComparisonError(subjectOf(left))
    // Expressions cannot go into an array parameter, and nor can arrays.
    if (left.type.family === 'array' || other) {
      const rows = Array.from(candidates, item => [item])
      const whenEmpty = isIn ? FALSE : TRUE
      const node =
        rows.length > 0 ? binary(left.node, operator, listOfRows([left], rows)) : whenEmpty
      return left.make(node, pg.bool, left.isNullable || candidates.some(isNullable))
    }
  }
  const array = call(isIn ? 'ANY' : 'ALL', [arrayOperand(left, candidates)])
  const hasNulls = candidates instanceof Typed && mayHoldNull(candidates)
  const node = binary(left.node, isIn ? '=' : '<>', array)
  return left.make(node, pg.bool, left.isNullable || hasNulls)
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
    const node = call(quantifier, [asArray(candidates)])
    return new Quantified({ node, type: element, isNullable: mayHoldNull(candidates) })
  }
  throw new BuildError(`${quantifier} takes an array expression, or a select of one expression.`)
}
