// Turns what a user passed, a value or an expression, into a node.
import type { Node, ValueNode } from '../ast/expression.js'
import { cast } from '../ast/nodes.js'
import { BuildError } from '../common/errors.js'
import { cureOf, describe } from '../common/js-values.js'
import { isComposite } from '../types/custom.js'
import { encodeValue, nullComparisonError } from '../types/encode.js'
import type { Fitting, TypeInfo } from '../types/info.js'
import { type AnyType, checkSortable } from '../types/sql-type.js'
import { facing, throughMapOf } from './given-values.js'
import { Typed } from './typed.js'

/** A value of the type `T`, or an expression that fits it. */
export type Operand<T extends TypeInfo, N extends null = null> =
  NonNullable<T['input']> | Typed<Fitting<T>, N>

export function isNullable(operand: unknown): boolean {
  return operand instanceof Typed && operand.isNullable
}

/** How an error speaks of a value that is used with this expression. */
export function subjectOf(expression: Typed): string {
  const { node } = expression
  return node.kind === 'column' ? node.label : 'an expression'
}

export function valueNode(
  type: AnyType,
  value: unknown,
  subject: string,
  needsCast: boolean,
): ValueNode {
  const cure = cureOf(value)
  if (cure) throw new BuildError(`Expected a value or an expression for ${subject}. ${cure}`)
  return { kind: 'value', type, value, text: encodeValue(type, value, subject), needsCast }
}

export function checkComparable(wanted: AnyType, given: AnyType, subject: string): void {
  if (wanted.kind === given.kind || (wanted.family === 'number' && given.family === 'number'))
    return
  throw new BuildError(`Expected ${wanted.name} for ${subject}, but got ${given.name}. Cast it.`)
}

const widths = ['int2', 'int4', 'int8AsNumber', 'int8', 'numeric', 'float4', 'float8']

/** Where a number type stands in PostgreSQL's implicit conversions. */
export function widthOf(type: AnyType): number {
  return widths.indexOf(type.kind)
}

/** Checks that `given` beside `wanted`, as in a CASE, leaves the result of the type `wanted`. */
export function checkFitting(wanted: AnyType, given: AnyType, subject: string): void {
  checkComparable(wanted, given, subject)
  if (wanted.name !== given.name && widthOf(given) > widthOf(wanted)) {
    throw new BuildError(`${given.name} would widen the ${wanted.name} of ${subject}. Cast one.`)
  }
}

export function checkExpression(value: unknown, owner: string): Typed {
  if (value instanceof Typed) return value
  const cure = cureOf(value) ?? 'Use a column, or sql.value(value, type).'
  throw new BuildError(`${owner} takes an expression, but got ${describe(value)}. ${cure}`)
}

export function checkNumber(value: unknown, owner: string): Typed {
  const expression = checkExpression(value, owner)
  if (expression.type.family === 'number') return expression
  throw new BuildError(`${owner} takes a number, but got ${expression.type.name}. Cast it.`)
}

/** An operand for a place where the server cannot tell its type, so that a value is cast. */
export function castOperand(operand: unknown, type: AnyType, subject: string): Node {
  if (!(operand instanceof Typed)) return valueNode(type, operand, subject, true)
  checkComparable(type, operand.type, subject)
  return throughMapOf(type, operand.node, subject)
}

/** An operand that must have just this type, as the server would not convert a narrower one. */
export function exactOperand(operand: unknown, type: AnyType, subject: string): Node {
  const node = castOperand(operand, type, subject)
  if (!(operand instanceof Typed) || operand.type.name === type.name) return node
  checkFitting(type, operand.type, subject)
  return cast(node, type)
}

/** An operand for a place where the server infers `type`, so that a value needs no cast. */
export function inferredOperand(operand: unknown, type: AnyType, subject: string): Node {
  if (!(operand instanceof Typed)) return valueNode(type, operand, subject, false)
  const node = castOperand(operand, type, subject)
  // A cached statement's parameter must act just as a plain value would.
  const isAlike = node.kind === 'placeholder' && node.type.kind === type.kind
  return isAlike ? { ...node, needsCast: false } : node
}

/** The left side of a comparison with `right`. */
export function leftSide(left: Typed, right: unknown): Typed {
  checkSortable(left.type, 'An operator')
  return right instanceof Typed ? facing(left, right.type) : left
}

export function castIfComposite(node: Node): Node {
  if (node.kind !== 'value' && node.kind !== 'placeholder') return node
  const isRow = node.kind === 'value' ? isComposite(node.type, node.text) : node.isComposite
  return isRow ? { ...node, needsCast: true } : node
}

/** An operand of an operator that compares. The server is stricter about those than about others. */
export function matchedOperand(operand: unknown, type: AnyType, subject: string): Node {
  const node = inferredOperand(operand, type, subject)
  if (type.definition.isCustom) return castIfComposite(node)
  const isInferred = 'needsCast' in node && !node.needsCast
  return operand instanceof Typed && !isInferred ? likeArray(node, operand.type, type) : node
}

/** Arrays are compared only if their elements have one type: text[] is not varchar[]. */
export function likeArray(node: Node, given: AnyType, wanted: AnyType): Node {
  const isOther =
    given.family === 'array' && wanted.family === 'array' && given.name !== wanted.name
  return isOther && !given.definition.enum ? cast(node, wanted) : node
}

/** The right side of a comparison, where null would silently match nothing. */
export function comparedOperand(operand: unknown, type: AnyType, subject: string): Node {
  if (operand === null) throw nullComparisonError(subject)
  const node = matchedOperand(operand, type, subject)
  return node.kind === 'placeholder' ? { ...node, refusesNull: true } : node
}
