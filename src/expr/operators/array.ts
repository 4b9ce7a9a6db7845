import { asBase, losslessCast, mayLeaveDomain } from '../../ast/base-type.js'
import type { Node } from '../../ast/expression.js'
import { binary, call, NULL } from '../../ast/nodes.js'
import { BuildError } from '../../common/errors.js'
import type { Comparable, ElementOf, Pg, Storable, TypeInfo } from '../../types/info.js'
import { eitherOf } from '../../types/maps.js'
import * as pg from '../../types/pg.js'
import { type AnyType, arrayOf, checkSortable, elementOf, notNull } from '../../types/sql-type.js'
import { alternative, isComputed, reconciled, withDrift } from '../alternatives.js'
import type { Expr } from '../expr.js'
import {
  comparedOperand,
  fittingOperand,
  inferredOperand,
  isNullable,
  leftSide,
  type Operand,
  subjectOf,
} from '../operand.js'
import { Typed } from '../typed.js'
import { type BoolExpr, operate } from './base.js'
import { ComparableExpr } from './comparable.js'

type Elements<T extends TypeInfo, N extends null> =
  NonNullable<T['input']> | Typed<Comparable<T>, N>

type NewElement<T extends TypeInfo> = Operand<ElementOf<T>, T['innerNull']> | T['innerNull']

/** PostgreSQL takes an array of several dimensions as its scalars, never as a list of arrays. */
export function flatElementOf(array: AnyType, owner: string): AnyType {
  const element = elementOf(array, owner)
  if (element.family !== 'array') return element
  throw new BuildError(
    `${owner} works only on an array of one dimension. Use raw SQL for this one.`,
  )
}

export function newElement(array: Typed, element: unknown): Node {
  const type = flatElementOf(array.type, 'An operation on elements')
  const node = fittingOperand(element, type, subjectOf(array))
  return reconciled(alternative(element, node, type), type).node
}

/** As `newElement`, for one that is looked for in the array. */
export function soughtElement(array: Typed, element: unknown): Node {
  checkSortable(array.type, 'A search in an array')
  return newElement(array, element)
}

/** The array's type, after a function that took it with these elements. */
function beside(array: Typed, ...elements: unknown[]): AnyType {
  return withDrift(
    array.type,
    elements.filter(element => element instanceof Typed),
  )
}

/** The type of an array that has taken in an element, or the elements of another array. */
export function grown(array: Typed, added: unknown, sought?: unknown): AnyType {
  const type = beside(array, added, sought)
  if (!(added instanceof Typed) || isComputed(added)) return type
  const other = added.type.family === 'array' ? added.type : arrayOf(added.type)
  return eitherOf(type, other, 'an array')
}

function relate<Result = Typed>(expression: Typed, operator: string, other: unknown): Result {
  const array = leftSide(expression, other)
  return operate(array, operator, comparedOperand(other, array.type, subjectOf(array)), other)
}

function hasElement<Result = Typed>(expression: Typed, element: unknown): Result {
  const array = leftSide(expression, element)
  const type = flatElementOf(array.type, 'has')
  const item = comparedOperand(element, type, subjectOf(array))
  const items = [mayLeaveDomain(type) ? asBase(item, type) : item]
  return operate(array, '@>', losslessCast({ kind: 'array', items }, array.type), undefined)
}

function negate<Result>(condition: Typed): Result {
  const node: Node = { kind: 'prefix', operator: 'NOT', operand: condition.node }
  return condition.make(node, pg.bool, condition.isNullable)
}

/** An expression of an array type. */
export class ArrayExpr<in out T extends TypeInfo, out N extends null> extends ComparableExpr<T, N> {
  /**
   * Has the element. It is written with `@>`, which a GIN index serves.
   * @example u.tags.has('vip')
   */
  has(element: Operand<ElementOf<T>>): BoolExpr<N> {
    return hasElement(this, element)
  }

  /**
   * Does not have the element.
   * @example u.tags.hasNot('vip')
   */
  hasNot(element: Operand<ElementOf<T>>): BoolExpr<N> {
    return negate(hasElement(this, element))
  }

  /**
   * `@>`: has every element of the other array.
   * @example u.tags.contains(['a', 'b'])
   */
  contains<M extends null = never>(other: Elements<T, M>): BoolExpr<N | NoInfer<M>> {
    return relate(this, '@>', other)
  }

  /**
   * `<@`: has only elements of the other array.
   * @example u.tags.containedBy(['a', 'b'])
   */
  containedBy<M extends null = never>(other: Elements<T, M>): BoolExpr<N | NoInfer<M>> {
    return relate(this, '<@', other)
  }

  /**
   * `&&`: shares an element with the other array.
   * @example u.tags.overlaps(['a', 'b'])
   */
  overlaps<M extends null = never>(other: Elements<T, M>): BoolExpr<N | NoInfer<M>> {
    return relate(this, '&&', other)
  }

  /**
   * Shares no element with the other array.
   * @example u.tags.notOverlaps(['a', 'b'])
   */
  notOverlaps<M extends null = never>(other: Elements<T, M>): BoolExpr<N | NoInfer<M>> {
    return negate(relate(this, '&&', other))
  }

  /**
   * Adds an element at the end. A null array counts as empty.
   * @example u.tags.append('vip')
   */
  append(element: NewElement<T>): ArrayExpr<T, never> {
    return this.make(
      call('array_append', [this.node, newElement(this, element)]),
      grown(this, element),
      false,
    )
  }

  /**
   * Adds an element at the start. A null array counts as empty.
   * @example u.tags.prepend('vip')
   */
  prepend(element: NewElement<T>): ArrayExpr<T, never> {
    return this.make(
      call('array_prepend', [newElement(this, element), this.node]),
      grown(this, element),
      false,
    )
  }

  /**
   * Takes out every occurrence of an element.
   * @example u.tags.remove('vip')
   */
  remove(element: NewElement<T>): ArrayExpr<T, N> {
    const node = call('array_remove', [this.node, soughtElement(this, element)])
    return this.make(node, beside(this, element), this.isNullable)
  }

  /**
   * Adds an element at the end, unless the array has it.
   * @example u.tags.addIfAbsent('vip')
   */
  addIfAbsent(element: NewElement<T>): ArrayExpr<T, never> {
    const args = [this.node, soughtElement(this, element)]
    const when = binary(call('array_position', args), 'IS', NULL)
    const branches = [{ when, result: call('array_append', args) }]
    return this.make({ kind: 'case', branches, otherwise: this.node }, grown(this, element), false)
  }

  /**
   * `||`. A null array counts as empty.
   * @example u.tags.concat(['a', 'b'])
   */
  concat<M extends null = never>(
    other: NonNullable<T['input']> | Typed<Storable<T>, M>,
  ): ArrayExpr<T, N & NoInfer<M>> {
    const added = alternative(other, inferredOperand(other, this.type, subjectOf(this)), this.type)
    const node = binary(this.node, '||', reconciled(added, this.type).node)
    return this.make(node, grown(this, other), this.isNullable && isNullable(other))
  }

  /**
   * The element at a position, counted from 1 as in SQL. Null past the end.
   * @example u.tags.at(1)
   */
  at(position: Operand<Pg['int4']>): Expr<ElementOf<T>, null> {
    const index = inferredOperand(position, pg.int4, 'at')
    const type = notNull(flatElementOf(this.type, 'at'))
    return this.make({ kind: 'subscript', operand: this.node, index }, type, true)
  }
}
