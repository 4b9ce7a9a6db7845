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

const symbols: (readonly [symbol: string, precedence: number])[] = [
  ...['=', '<>', '!=', '<', '<=', '>', '>='].map(symbol => [symbol, PREDICATE] as const),
  ['+', ADD],
  ['-', ADD],
  ['*', MULTIPLY],
  ['/', MULTIPLY],
  ['%', MULTIPLY],
  ['^', POWER],
]

interface Operator {
  readonly precedence: number
  readonly spaced: string
}

const known = new Map(
  symbols.map(([symbol, precedence]) => [symbol, { precedence, spaced: ` ${symbol} ` }]),
)

export function operatorOf(symbol: string): Operator {
  return (
    known.get(symbol) ?? {
      precedence: /^[A-Z]/.test(symbol) ? PREDICATE : OTHER,
      spaced: ` ${symbol} `,
    }
  )
}

/** Whether the node needs parentheses in a place that asks for at least this precedence. */
export function isLooserThan(node: Node, least: number): boolean {
  if (node.kind !== 'binary') return precedenceOf(node) < least
  return least > PREDICATE && operatorOf(node.operator).precedence < least
}

function precedenceOf(node: Node): number {
  switch (node.kind) {
    case 'logical':
      return node.operator === 'AND' ? AND : OR
    case 'prefix':
      return NOT
    case 'between':
      return PREDICATE
    case 'deferred':
      // It may turn out to be anything.
      return OR
    default:
      return ATOM
  }
}
