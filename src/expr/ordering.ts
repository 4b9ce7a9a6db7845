import type { OrderNode } from '../ast/expression.js'
import { checkSortable } from '../types/sql-type.js'
import { checkExpression } from './operand.js'
import type { Typed, TypedNode } from './typed.js'

/** A sort key with its direction, as `asc()` and `desc()` give. */
export class Ordering {
  /** @internal */ readonly node: OrderNode

  /** @internal */
  constructor(node: OrderNode) {
    this.node = node
  }

  /**
   * Sorts nulls before all values.
   * @example sql.select(User).orderBy(u => u.city.asc().nullsFirst())
   */
  nullsFirst(): Ordering {
    return new Ordering({ ...this.node, nulls: 'FIRST' })
  }

  /**
   * Sorts nulls after all values.
   * @example sql.select(User).orderBy(u => u.city.desc().nullsLast())
   */
  nullsLast(): Ordering {
    return new Ordering({ ...this.node, nulls: 'LAST' })
  }
}

/** One sort key or a list. An expression alone sorts upwards. */
export type Orderings = Ordering | Typed | readonly (Ordering | Typed)[]

export function orderNode(
  key: TypedNode,
  direction?: OrderNode['direction'],
  owner = 'An order',
): OrderNode {
  checkSortable(key.type, owner)
  const { node } = key
  // An index gives inner products only as `<#>` ascending, which is the same order.
  if (
    direction === 'DESC' &&
    node.kind === 'prefix' &&
    node.operand.kind === 'binary' &&
    node.operand.operator === '<#>'
  ) {
    return orderNode({ node: node.operand, type: key.type, isNullable: key.isNullable }, 'ASC')
  }
  return { node, type: key.type, isNullable: key.isNullable, direction, nulls: undefined }
}

function toOrderNode(key: unknown): OrderNode {
  return key instanceof Ordering ? key.node : orderNode(checkExpression(key, 'orderBy'))
}

export function toOrderNodes(keys: unknown): OrderNode[] {
  return Array.isArray(keys) ? [...keys].map(toOrderNode) : [toOrderNode(keys)]
}
