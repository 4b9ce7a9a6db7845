import type { Node } from '../ast/expression.js'
import { isEmptyFilter } from '../ast/filters.js'
import { logical, NO_COLUMNS, subquery } from '../ast/nodes.js'
import { bareSetOperation } from '../ast/set-operation.js'
import { BuildError } from '../common/errors.js'
import { cureOf, describe } from '../common/js-values.js'
import * as pg from '../types/pg.js'
import { make } from './expr.js'
import { isNullable } from './operand.js'
import type { BoolExpr } from './operators/base.js'
import { checkSubquery, type Subquery } from './source.js'
import { type Condition, type NullOf, Typed } from './typed.js'

/** A condition, or a list of conditions that must all hold. */
export type Conditions = Condition | readonly Condition[]

/** As `Conditions`, but an `undefined` is left out. */
export type OptionalConditions = Condition | undefined | readonly (Condition | undefined)[]

function cureFor(value: unknown): string {
  if (value === undefined) {
    return 'Return a condition. whereOpt, andOpt() and orOpt() leave out one that is absent, but and() and or() do not.'
  }
  if (value instanceof Promise) return 'The callback must not be async.'
  if (Array.isArray(value)) return 'Spread the list, as in or(...conditions).'
  if (typeof value === 'function') return 'Call it, as in isNull().'
  return cureOf(value) ?? 'Use operators such as eq, with and() and or() in place of && and ||.'
}

function conditionNode(value: unknown): Node {
  if (value instanceof Typed && value.type.kind === 'bool') return value.node
  const given = value instanceof Typed ? value.type.name : describe(value)
  throw new BuildError(`Expected a condition, but got ${given}. ${cureFor(value)}`)
}

/** The AND of what a callback returned, or nothing for an empty list. */
export function toFilter(conditions: unknown): Node | undefined {
  if (!Array.isArray(conditions)) return conditionNode(conditions)
  // A spread, because map alone would pass over a hole.
  const nodes = [...conditions].map(conditionNode)
  return nodes.length > 1 ? logical('AND', nodes) : nodes[0]
}

export function presentConditions(conditions: OptionalConditions): Condition[] {
  return [conditions].flat().filter(condition => condition !== undefined)
}

/** As `toFilter`, for a place where an empty list would silently match everything. */
export function toRequiredFilter(conditions: unknown, owner: string): Node {
  const filter = toFilter(conditions)
  if (filter) return filter
  throw new BuildError(`${owner} needs a condition, but got an empty list.`)
}

/** As `toRequiredFilter`, for a write. An `and()` of nothing is no condition either. */
export function toWriteFilter(conditions: unknown, owner: string): Node {
  const filter = toRequiredFilter(conditions, owner)
  if (!isEmptyFilter(filter)) return filter
  throw new BuildError(`${owner} has no condition left, so it would take every row. Give it one.`)
}

function connect<Result>(operator: 'AND' | 'OR', conditions: readonly unknown[]): Result {
  const node = logical(operator, conditions.map(conditionNode))
  return make(node, pg.bool, conditions.some(isNullable))
}

/**
 * `AND`. With no conditions it is true.
 * @example and(u.isActive, u.age.gte(18))
 */
export function and<All extends readonly Condition[]>(
  ...conditions: All
): BoolExpr<All[number]['~null'][0]> {
  return connect('AND', conditions)
}

/**
 * `OR`. With no conditions it is false.
 * @example or(u.city.eq('Oslo'), u.city.isNull())
 */
export function or<Any extends readonly Condition[]>(
  ...conditions: Any
): BoolExpr<Any[number]['~null'][0]> {
  return connect('OR', conditions)
}

/**
 * `NOT`.
 * @example not(u.isActive)
 */
export function not<C extends Condition>(condition: C): BoolExpr<C['~null'][0]> {
  const node: Node = { kind: 'prefix', operator: 'NOT', operand: conditionNode(condition) }
  return make(node, pg.bool, condition.isNullable)
}

/**
 * A condition for `whereOpt` that is left out if the value is `undefined`.
 * @example sql.select(User).whereOpt(u => [opt(filter.role, role => u.role.eq(role))])
 */
export function opt<Value, C extends Condition>(
  value: Value | undefined,
  condition: (value: Value) => C,
): C | undefined {
  if (value === undefined) return undefined
  const result = condition(value)
  // A callback that forgot to return must not drop the filter.
  conditionNode(result)
  return result
}

/**
 * `EXISTS`.
 * @example exists(sql.select(Order).where(o => o.userId.eq(u.id)))
 */
export function exists(select: Subquery): BoolExpr {
  let { query, projection } = checkSubquery(select, 'exists')
  // Plain columns make no difference here, but an aggregate or DISTINCT can.
  const isPlain = projection.columns.every(column => column.kind === 'column')
  if (query.kind === 'select' && isPlain && !query.distinct && !bareSetOperation(query)) {
    query = { ...query, projection: NO_COLUMNS }
  }
  return make(subquery(query, 'EXISTS '), pg.bool, false)
}

function connectPresent<Result>(
  operator: 'AND' | 'OR',
  conditions: readonly unknown[],
): Result | undefined {
  const present = conditions.filter(condition => condition !== undefined)
  return present.length > 0 ? connect(operator, present) : undefined
}

/**
 * `AND` of the conditions that are not `undefined`. If none is left, it is absent itself.
 * @example sql.select(User).whereOpt(u => orOpt(u.isActive, andOpt(opt(filter.city, city => u.city.eq(city)))))
 */
export function andOpt<All extends readonly (Condition | undefined)[]>(
  ...conditions: All
): BoolExpr<NullOf<All[number]>> | undefined {
  return connectPresent('AND', conditions)
}

/**
 * `OR` of the conditions that are not `undefined`. If none is left, it is absent itself.
 * @example
 * sql.select(User).whereOpt(u =>
 *   orOpt(opt(filter.city, city => u.city.eq(city)), opt(filter.role, role => u.role.eq(role))))
 */
export function orOpt<Any extends readonly (Condition | undefined)[]>(
  ...conditions: Any
): BoolExpr<NullOf<Any[number]>> | undefined {
  return connectPresent('OR', conditions)
}
