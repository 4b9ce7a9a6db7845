// Turns what a user passed, a value or an expression, into a node.
import { losslessCast, mayLeaveDomain } from '../ast/base-type.js'
import type { Node, ValueNode } from '../ast/expression.js'
import { cast } from '../ast/nodes.js'
import { BuildError } from '../common/errors.js'
import { cureOf, describe } from '../common/js-values.js'
import { isComposite } from '../types/custom.js'
import { encodeValue, nullComparisonError } from '../types/encode.js'
import type { Fitting, NumberKind, OfKind, TypeInfo } from '../types/info.js'
import { givesNoStrings } from '../types/maps.js'
import { plainNumber, widthOf } from '../types/number-width.js'
import * as pg from '../types/pg.js'
import { type AnyType, checkSortable, drifting, SqlType } from '../types/sql-type.js'
import { facing, throughMapOf } from './given-values.js'
import { Typed } from './typed.js'

/** What `sql.literal` gives. It goes wherever its value would. */
export interface Literal<out Value> {
  readonly '~literal': Value
}

/** A value of the type `T`, or an expression that fits it. */
export type Operand<T extends TypeInfo, N extends null = null> =
  NonNullable<T['input']> | Typed<Fitting<T>, N> | Literal<T['input']>

/** As `Operand`, but beside a number it may be any number, or a string of digits. */
export type Mixable<T extends TypeInfo> =
  Operand<T> | (T['kind'] extends NumberKind ? Typed<OfKind<NumberKind>> | `${number}` : never)

/** The kinds of number among these operands. */
export type KindsOf<T extends TypeInfo, Operands> = Operands extends Typed
  ? Operands['~type']['kind']
  : Operands extends T['input'] | null
    ? never
    : 'numeric'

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

const moments = ['date', 'timestamp', 'timestamptz']

/** Whether PostgreSQL compares values of the two types. */
export function areComparable(a: AnyType, b: AnyType): boolean {
  if (a.kind === b.kind || (a.family === 'number' && b.family === 'number')) return true
  return moments.includes(a.kind) && moments.includes(b.kind)
}

function mismatchError(wanted: AnyType, given: AnyType, subject: string): BuildError {
  return new BuildError(`Expected ${wanted.name} for ${subject}, but got ${given.name}. Cast it.`)
}

export function checkComparable(wanted: AnyType, given: AnyType, subject: string): void {
  if (!areComparable(wanted, given)) throw mismatchError(wanted, given, subject)
}

/** A string of digits beside a number is a numeric, as it is in SQL, unless it is a value of its map. */
function isDigits(operand: unknown, type: AnyType): boolean {
  if (typeof operand !== 'string' || type.family !== 'number') return false
  return !type.definition.isMapped || (Number.isFinite(+operand) && givesNoStrings(type))
}

/** A string of digits for a float, which is wider than a numeric, as a number. */
export function asNumber(operand: unknown, type: AnyType): unknown {
  const isForFloat = isDigits(operand, type) && type.kind.startsWith('float')
  return isForFloat ? Number(pg.numeric.encode(operand)) : operand
}

/** The type of a CASE or a `coalesce` that has the type `type` so far, and gets this operand. */
export function commonType(type: AnyType, operand: unknown): AnyType {
  let other = operand instanceof Typed ? operand.type : undefined
  if (isDigits(operand, type)) other = pg.numeric
  if (!other || type.family !== 'number' || other.name === type.name) return type
  return widthOf(other) > widthOf(type) ? plainNumber(other) : type
}

/** Checks that `given` beside `wanted`, as in a CASE, leaves the result of the type `wanted`. */
export function checkFitting(wanted: AnyType, given: AnyType, subject: string): void {
  if (wanted.kind !== given.kind && (wanted.family !== 'number' || given.family !== 'number')) {
    throw mismatchError(wanted, given, subject)
  }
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

export function literalNode(
  value: unknown,
  type: AnyType,
  subject: string,
  needsCast: boolean,
): ValueNode {
  return { ...valueNode(type, value, subject, needsCast), isLiteral: true }
}

/** Whether it is a literal that takes the type of its place, as a plain value does. */
function isAdaptable(operand: Typed, type: AnyType): operand is Typed & { node: ValueNode } {
  const { node } = operand
  if (node.kind !== 'value' || !node.isUntyped) return false
  // Beside an integer, 1.5 stays the numeric that it is.
  return widthOf(operand.type) <= widthOf(type) || Boolean(type.definition.isMapped)
}

/** Checks an operand that is to stand beside others of the type `type`, and leave it that type. */
export function fittingOperand(operand: unknown, type: AnyType, subject: string): Node {
  if (operand instanceof Typed && !isAdaptable(operand, type)) {
    checkFitting(type, operand.type, subject)
  }
  return inferredOperand(operand, type, subject)
}

/** An operand for a place where the server cannot tell its type, so that a value is cast. */
export function castOperand(operand: unknown, type: AnyType, subject: string): Node {
  if (!(operand instanceof Typed)) return valueNode(type, operand, subject, true)
  if (isAdaptable(operand, type)) return literalNode(operand.node.value, type, subject, true)
  checkComparable(type, operand.type, subject)
  return throughMapOf(type, operand.node, subject)
}

/** An operand that must have just this type, as the server would not convert a narrower one. */
export function exactOperand(operand: unknown, type: AnyType, subject: string): Node {
  const node = castOperand(operand, type, subject)
  if (!(operand instanceof Typed) || operand.type.name === type.name) return node
  if (isAdaptable(operand, type)) return node
  checkFitting(type, operand.type, subject)
  return cast(node, type)
}

/** An operand for a place where the server infers `type`, so that a value needs no cast. */
export function inferredOperand(operand: unknown, type: AnyType, subject: string): Node {
  if (!(operand instanceof Typed)) return valueNode(type, operand, subject, false)
  if (isAdaptable(operand, type)) return literalNode(operand.node.value, type, subject, false)
  const node = castOperand(operand, type, subject)
  // A cached statement's parameter must act just as a plain value would.
  const isAlike = node.kind === 'placeholder' && node.type.kind === type.kind
  return isAlike ? { ...node, needsCast: false } : node
}

/** A cast to cidr drops the host's bits, so networks that may meet addresses compare as inet. */
function comparedAs(type: AnyType, right: unknown): AnyType {
  if (type.name !== 'cidr[]') return type
  const sides = right instanceof Typed ? [type, right.type] : [type]
  const meetsAddresses = sides.some(side => side.name === 'inet[]' || side.definition.mayDrift)
  return meetsAddresses
    ? new SqlType({ ...type.definition, name: 'inet[]', mayDrift: false })
    : type
}

/** The left side of a comparison with `right`, or with a select that gives the type `given`. */
export function leftSide(
  left: Typed,
  right: unknown,
  given: AnyType | undefined = right instanceof Typed ? right.type : undefined,
): Typed {
  checkSortable(left.type, 'An operator')
  const meetsBase = left.type.family === 'array' && given && mayLeaveDomain(given)
  const type = meetsBase ? drifting(left.type) : comparedAs(left.type, right)
  const node = likeArray(left.node, left.type, type)
  const exact = node === left.node ? left : left.make<Typed>(node, type, left.isNullable)
  return given ? facing(exact, given) : exact
}

/** The item of a list that decides how the left side is compared, if any is an expression. */
export function leadingItem(items: readonly unknown[]): Typed | undefined {
  const expressions = items.filter(item => item instanceof Typed)
  return expressions.find(({ type }) => mayLeaveDomain(type)) ?? expressions[0]
}

export function castIfComposite(node: Node): Node {
  if (node.kind !== 'value' && node.kind !== 'placeholder') return node
  const isRow = node.kind === 'value' ? isComposite(node.type, node.text) : node.isComposite
  return isRow ? { ...node, needsCast: true } : node
}

/** An operand of an operator that compares. The server is stricter about those than about others. */
export function matchedOperand(operand: unknown, type: AnyType, subject: string): Node {
  const node = castIfComposite(inferredOperand(operand, type, subject))
  const { isCustom, mayDrift } = type.definition
  if ('needsCast' in node && !node.needsCast) return node
  return isCustom && !mayDrift
    ? node
    : likeArray(node, operand instanceof Typed ? operand.type : type, type)
}

/** Arrays are compared only if their elements have one type: text[] is not varchar[]. */
export function likeArray(node: Node, given: AnyType, wanted: AnyType): Node {
  if (given.name === 'inet[]' && wanted.name === 'cidr[]') {
    throw new BuildError(
      'An array of cidr cannot be looked for among arrays of inet. Cast it to pg.array(pg.inet).',
    )
  }
  const isOther =
    given.family === 'array' &&
    wanted.family === 'array' &&
    (given.name !== wanted.name || given.definition.mayDrift || mayLeaveDomain(wanted))
  return isOther && !given.definition.enum ? losslessCast(node, wanted) : node
}

/** The right side of a comparison, where null would silently match nothing. */
export function comparedOperand(operand: unknown, type: AnyType, subject: string): Node {
  if (operand === null) throw nullComparisonError(subject)
  const node = matchedOperand(operand, type, subject)
  return node.kind === 'placeholder' ? { ...node, refusesNull: true } : node
}
