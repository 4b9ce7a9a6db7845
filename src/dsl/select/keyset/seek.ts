// The conditions that find the rows past a cursor.
import type { Node, OrderNode } from '../../../ast/expression.js'
import { binary, FALSE, list, logical, NULL } from '../../../ast/nodes.js'
import { isComposite, mayBeDerived } from '../../../types/custom.js'
import type { Keys } from './cursor.js'
import { hasNullsLast } from './order.js'

/** A sort key, and the cursor's value for it. */
interface Step {
  readonly key: OrderNode
  readonly bound: Node
}

function stepsOf(order: readonly OrderNode[], keys: Keys): Step[] {
  return order.slice(0, keys.length).map((key, index) => {
    const { type } = key
    const text = keys[index] ?? null
    if (text === null) return { key, bound: NULL }
    const needsCast = type.family !== 'array' && isComposite(type, text)
    return { key, bound: { kind: 'value', type, value: text, text, needsCast } }
  })
}

/** To `IS NULL`, a composite of nulls is null too. It does not sort as one. */
function testNull({ node, type }: OrderNode, isNull: boolean): Node {
  if (!mayBeDerived(type)) return binary(node, isNull ? 'IS' : 'IS NOT', NULL)
  return binary(node, isNull ? 'IS NOT DISTINCT FROM' : 'IS DISTINCT FROM', NULL)
}

function pastOperator(key: OrderNode): string {
  return key.direction === 'DESC' ? '<' : '>'
}

function isTied({ key, bound }: Step): Node {
  return bound === NULL ? testNull(key, true) : binary(key.node, '=', bound)
}

/** The rows that a comparison with the bound misses, though they sort after it. */
function pastNulls({ key, bound }: Step): Node | undefined {
  if (bound === NULL) return hasNullsLast(key) ? undefined : testNull(key, false)
  return key.isNullable && hasNullsLast(key) ? testNull(key, true) : undefined
}

/** The rows that sort after the bound by this key alone. */
function isPast(step: Step, orEqual = ''): Node {
  const nulls = pastNulls(step)
  if (step.bound === NULL) return nulls ?? FALSE
  const past = binary(step.key.node, pastOperator(step.key) + orEqual, step.bound)
  return nulls ? logical('OR', [past, nulls]) : past
}

/** A row comparison, which is the form that an index serves best. */
function compareRows(steps: readonly Step[], operator: string): Node {
  return binary(
    list(steps.map(({ key }) => key.node)),
    operator,
    list(steps.map(step => step.bound)),
  )
}

/** Whether a key can stand in a row comparison with another, and no row is lost to a null. */
function goesWith(first: OrderNode, key: OrderNode): boolean {
  return !key.isNullable && pastOperator(key) === pastOperator(first)
}

/** The rows after the cursor's, as one condition. */
export function isAfter(order: readonly OrderNode[], keys: Keys): Node {
  const steps = stepsOf(order, keys)
  const [first] = steps
  if (!first) return FALSE
  if (steps.every(({ key }) => goesWith(first.key, key))) {
    return compareRows(steps, pastOperator(first.key))
  }
  const after = steps.reduceRight<Node>((rest, step) => {
    if (rest === FALSE) return isPast(step)
    return logical('OR', [isPast(step), logical('AND', [isTied(step), rest])])
  }, FALSE)
  // The first key's own bound adds nothing, but lets an index skip the earlier pages.
  return first.bound === NULL ? after : logical('AND', [isPast(first, '='), after])
}

/**
 * The same rows as stretches that follow each other in the order. An index can seek to the start
 * of each, which it cannot for an OR of them.
 */
export function stretchesAfter(order: readonly OrderNode[], keys: Keys, withOwn: boolean): Node[] {
  const steps = stepsOf(order, keys)
  const stretches = withOwn ? [logical('AND', steps.map(isTied))] : []
  let end = steps.length
  for (const [index, step] of [...steps.entries()].reverse()) {
    const before = steps[index - 1]
    if (before && before.bound !== NULL && goesWith(before.key, step.key)) continue

    const tied = steps.slice(0, index).map(isTied)
    const values =
      step.bound !== NULL && compareRows(steps.slice(index, end), pastOperator(step.key))
    for (const past of [values, pastNulls(step)]) {
      if (past) stretches.push(logical('AND', [...tied, past]))
    }
    end = index
  }
  return stretches.length > 0 ? stretches : [FALSE]
}
