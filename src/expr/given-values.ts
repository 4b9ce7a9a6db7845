// Values that the program gave with a type of their own: cached parameters, `sql.value` and
// `sql.values`. Where one meets a column, it must act as a plain value in that place would.
import type { Node, ParameterNode, ValueCheck } from '../ast/expression.js'
import { keyChecks } from '../ast/grouping.js'
import { ingredientsOf, listColumnOf, originsOf, withRewrittenResults } from '../ast/origins.js'
import { listColumn } from '../ast/row-list.js'
import type { StatementNode } from '../ast/statement.js'
import { isSameNode } from '../ast/walk.js'
import { BuildError, EncodeError } from '../common/errors.js'
import { encodeError, encodeValue } from '../types/encode.js'
import { onlyBrands, throughMap } from '../types/maps.js'
import { type AnyType, arrayOf, withoutMaps } from '../types/sql-type.js'
import type { Typed } from './typed.js'

function isParameter(node: Node | StatementNode): node is ParameterNode {
  return node.kind === 'value' || node.kind === 'placeholder'
}

/** Checks values now, and the arguments of a cached statement on each call. */
function checkValues(nodes: readonly (Node | StatementNode)[], check: ValueCheck): void {
  for (const node of nodes) {
    if (node.kind === 'value') check(node)
    else if (node.kind === 'placeholder') node.checks.push(check)
  }
}

/** Whether the expression can only be a value that the program gave, with no map of its own. */
export function isGiven(node: Node): boolean {
  return originsOf(node).every(origin => isParameter(origin) && onlyBrands(origin.type))
}

/** The type with the dimensions of `declared`: a list may be given for a value, or the reverse. */
function recodedType(declared: AnyType, mapped: AnyType): AnyType {
  const { element } = declared.definition
  if (element && declared.family === 'array' && mapped.family !== 'array') {
    const array = arrayOf(recodedType(element, mapped))
    return declared.isNullable ? array.nullable() : array
  }
  const inner =
    mapped.family === 'array' && declared.family !== 'array' && mapped.definition.element
  if (inner) return recodedType(declared, inner)
  // A date is no value of a timestamp's map, as a smallint is one of an integer's.
  const isOtherKind = declared.kind !== mapped.kind && mapped.family !== 'number'
  return isOtherKind || onlyBrands(mapped) ? declared : throughMap(withoutMaps(declared), mapped)
}

/** For a value that has to be used as it was given. */
function checkUnchanged(node: Node, mapped: AnyType, subject: string): void {
  checkValues(originsOf(node), ({ type, value }) => {
    // Not the parameter's own text, as a key may share that with its mapped form.
    const text = encodeValue(withoutMaps(type), value, subject)
    if (encodeValue(recodedType(type, mapped), value, subject) === text) return
    throw new BuildError(
      `A value that was given as plain ${type.name} reaches ${subject} indirectly, and ` +
        "would skip its map. Declare the value with that column's own type.",
    )
  })
}

function recode(node: Node, mapped: AnyType, subject: string): Node {
  const recoded = recodeParts(node, mapped, subject)
  keyChecks.set(recoded, keys => {
    if (!keys.some(key => isSameNode(key, node))) return
    checkUnchanged(node, mapped, subject)
    keyChecks.delete(recoded)
  })
  return recoded
}

function recodeParts(node: Node, mapped: AnyType, subject: string): Node {
  if (isParameter(node)) {
    const type = recodedType(node.type, mapped)
    if (node.kind === 'placeholder') return { ...node, type }
    return { ...node, type, text: encodeValue(type, node.value, subject) }
  }
  const listed = node.kind === 'column' && listColumnOf(node)
  if (listed && Array.isArray(listed.array.value)) {
    const type = recodedType(listed.type, mapped)
    const column = listColumn(listed.quotedName, type, listed.array.value, subject)
    return column.array.text === listed.array.text
      ? node
      : { kind: 'recoded', table: node.table, column }
  }
  const again = (part: Node): Node => recode(part, mapped, subject)
  // `nullif` compares its arguments, so both pass through the map, or else neither can.
  const isNullif = node.kind === 'call' && node.name === 'nullif'
  if (isNullif && node.args.every(isGiven)) return { ...node, args: node.args.map(again) }
  const rewritten = !isNullif && withRewrittenResults(node, again)
  if (rewritten) return rewritten

  // The value is inside another query, which may use it in other ways too.
  checkUnchanged(node, mapped, subject)
  return node
}

/** The expression, with the map of `type` applied to it if it is a given value. */
export function throughMapOf(type: AnyType, node: Node, subject: string): Node {
  const isNeeded = type.definition.isMapped && isGiven(node) && !onlyBrands(type)
  return isNeeded ? recode(node, type, subject) : node
}

/** A given value on the left of an operator, for a right side of this type. */
export function facing(left: Typed, right: AnyType | undefined): Typed {
  if (!right?.definition.isMapped || !onlyBrands(left.type) || !isGiven(left.node)) return left
  const node = throughMapOf(right, left.node, 'a mapped column')
  return left.make(node, recodedType(left.type, right), left.isNullable)
}

function hasAbsentKey(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return value === undefined
  return Object.values(value).some(hasAbsentKey)
}

function isIncomplete({ definition }: AnyType, value: unknown): boolean {
  if (value === null) return false
  const { element, toStored } = definition
  const stored = toStored ? toStored(value) : value
  if (!element || !Array.isArray(stored)) return hasAbsentKey(stored)
  return stored.some(item => isIncomplete(element, item))
}

/** JSON leaves out a key that is undefined. In a pattern, it would then match more. */
export function checkPattern(node: Node, owner: string): void {
  checkValues(ingredientsOf(node), ({ type, value }) => {
    if (!type.kind.startsWith('json') || !isIncomplete(type, value)) return
    throw new EncodeError(
      `Bad value for ${owner}: a key of the JSON is undefined, so it would match more than was ` +
        'meant. Give the key a value, or leave it out.',
      value,
    )
  })
}

/** A value with another map or schema skips the column's, so it must read back as it is. */
function checkReadable(node: Node, column: AnyType, subject: string): void {
  checkValues(originsOf(node), ({ type, value, text }) => {
    try {
      if (text === null || type.decode === column.decode) return
      const { element } = type.definition
      // In a list of rows, each array travels as a text of its own.
      const isListOfArrays =
        element?.family === 'array' && column.definition.element?.family !== 'array'
      if (!isListOfArrays) recodedType(type, column).decode(text)
      else for (const row of [value].flat()) if (row !== null) column.decode(element.encode(row))
    } catch (error) {
      throw encodeError(error, column, value, subject)
    }
  })
}

/** The server would round a fraction for an integer column, and take a float's NaN for a numeric. */
export function checkStorable(node: Node, given: AnyType, column: AnyType, subject: string): void {
  if (column.definition.schema && !isGiven(node)) checkReadable(node, column, subject)
  const isInteger = column.kind.startsWith('int') && column.family === 'number'
  const isFloat = given.kind.startsWith('float')
  if (isInteger ? !isFloat && given.kind !== 'numeric' : !isFloat || column.kind !== 'numeric')
    return
  checkValues(originsOf(node), ({ value, text }) => {
    const numbers = text?.match(/[^{},"]+/g)?.filter(cell => cell !== 'NULL') ?? []
    if (numbers.map(Number).every(isInteger ? Number.isInteger : Number.isFinite)) return
    const wanted = isInteger ? 'a whole number' : 'a finite number'
    throw new EncodeError(`Bad value for ${subject} (${column.name}): expected ${wanted}.`, value)
  })
}
