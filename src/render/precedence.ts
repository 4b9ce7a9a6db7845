import type { Node } from '../ast/expression.js'

// How tightly each construct binds. PostgreSQL splits PREDICATE into three levels; treating them
// as one, with parentheses between any two, is always right and easier to read.
export const OR = 1
export const AND = 2
export const NOT = 3
export const PREDICATE = 4
export const OTHER = 5
const ADD = 6
const MULTIPLY = 7
const POWER = 8
export const ATOM = 9

const symbols = new Map<string, number>([
  ...['=', '<>', '!=', '<', '<=', '>', '>='].map(symbol => [symbol, PREDICATE] as const),
  ['+', ADD],
  ['-', ADD],
  ['*', MULTIPLY],
  ['/', MULTIPLY],
  ['%', MULTIPLY],
  ['^', POWER],
])

export function operatorPrecedence(operator: string): number {
  return symbols.get(operator) ?? (/^[A-Z]/.test(operator) ? PREDICATE : OTHER)
}

export function precedenceOf(node: Node): number {
  switch (node.kind) {
    case 'binary':
      return operatorPrecedence(node.operator)
    case 'logical':
      return node.operator === 'AND' ? AND : OR
    case 'prefix':
      return NOT
    case 'between':
      return PREDICATE
    default:
      return ATOM
  }
}
