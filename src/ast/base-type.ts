// A cast to a domain cuts, rounds or refuses what does not fit. Its base type takes all, but only the
// server knows that type's name.
import { mayBeDerived } from '../types/custom.js'
import type { AnyType } from '../types/sql-type.js'
import type { Node } from './expression.js'
import { call, cast, NULL, TRUE } from './nodes.js'

/** Whether its values may lie outside the domain that it names, as those of a `coalesce` may. */
export function mayLeaveDomain(type: AnyType): boolean {
  return type.definition.mayDrift === true && mayBeDerived(type)
}

/** Converts to the base type, or to an array of it. A CASE prefers the type of its ELSE. */
export function asBase(result: Node, type: AnyType): Node {
  const { element } = type.definition
  const otherwise: Node = element
    ? { kind: 'array', items: [asBase(NULL, element)] }
    : call('coalesce', [cast(NULL, type), NULL])
  return { kind: 'case', branches: [{ when: TRUE, result }], otherwise }
}

/** A cast that changes no value. */
export function losslessCast(node: Node, type: AnyType): Node {
  return mayLeaveDomain(type) ? asBase(node, type) : cast(node, type)
}
