import type { AggregateNode, Node } from '../ast/expression.js'
import { conjoin } from '../ast/nodes.js'
import type { TypeInfo } from '../types/info.js'
import type { AnyType, SqlType } from '../types/sql-type.js'
import { type Conditions, toFilter } from './conditions.js'
import { type Arguments, argumentNodes, functionName, type Parameter } from './define.js'
import { type Expr, make, makeDeclared } from './expr.js'
import { type Orderings, toOrderNodes } from './ordering.js'
import type { Typed } from './typed.js'
import { type Window, windowNode } from './window.js'

/** A function that needs a window, such as `fn.rank()`. */
export interface WindowFunction<in out T extends TypeInfo, out N extends null> {
  /**
   * `OVER`: computes it for each row, across a window of rows.
   * @example fn.rank().over({ partitionBy: u.city, orderBy: u.age.desc() })
   */
  over(window?: Window): Expr<T, N>
}

/** What an aggregate has beyond the operators of its result. */
export interface AggregateClauses<in out T extends TypeInfo, out N extends null>
  extends WindowFunction<T, N> {
  /**
   * `DISTINCT`: takes each value once.
   * @example fn.count(u.city).distinct()
   */
  distinct(): Aggregate<T, N>
  /**
   * `FILTER`: takes only the rows for which the conditions hold.
   * @example fn.count().filter(u.isActive)
   */
  filter(conditions: Conditions): Aggregate<T, N>
  /**
   * `ORDER BY`: takes the values in this order.
   * @example fn.arrayAgg(u.id).orderBy(u.age.desc())
   */
  orderBy(keys: Orderings): Aggregate<T, N>
}

/** A call of an aggregate function. */
export type Aggregate<T extends TypeInfo, N extends null> = Expr<T, N> & AggregateClauses<T, N>

type AggregateCall = Typed & { readonly node: AggregateNode }

function revised(call: AggregateCall, changes: Partial<AggregateNode>): unknown {
  return aggregateOf({ ...call.node, ...changes }, call.type, call.isNullable)
}

// Added to each instance, because its class is taken by the operators of the result's type.
const clauses: ThisType<AggregateCall> & Record<keyof AggregateClauses<TypeInfo, null>, unknown> = {
  distinct() {
    return revised(this, { isDistinct: true })
  },
  filter(conditions: Conditions) {
    return revised(this, { filter: conjoin(this.node.filter, toFilter(conditions)) })
  },
  orderBy(keys: Orderings) {
    return revised(this, { orderBy: [...(this.node.orderBy ?? []), ...toOrderNodes(keys)] })
  },
  over(window?: Window) {
    return make({ ...this.node, over: windowNode(window) }, this.type, this.isNullable)
  },
}

export function aggregateOf<Result>(
  node: AggregateNode,
  type: AnyType,
  isNullable: boolean,
): Result {
  return Object.assign(makeDeclared<Result & object>(node, type, isNullable), clauses)
}

/** An aggregate that is null over no rows, as all are but `count`. */
export function aggregate<Result>(name: string, args: readonly Node[], type: AnyType): Result {
  return aggregateOf({ kind: 'aggregate', name, args }, type, true)
}

/**
 * Declares an aggregate function. Its result is nullable, as it is over no rows.
 * @example const bitOr = sql.aggregate('bit_or', [pg.int4], pg.int4)
 */
export function defineAggregate<const Parameters extends readonly Parameter[], T extends TypeInfo>(
  name: string | readonly [schema: string, name: string],
  parameters: Parameters,
  result: SqlType<T, null>,
): (...args: Arguments<Parameters>) => Aggregate<T, null> {
  const sqlName = functionName(name)
  return (...args) => aggregate(sqlName, argumentNodes(sqlName, parameters, args), result)
}
