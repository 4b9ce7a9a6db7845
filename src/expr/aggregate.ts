import type { AggregateNode } from '../ast/expression.js'
import { conjoin } from '../ast/nodes.js'
import type { TypeInfo } from '../types/info.js'
import { type AnyType, checkSortable, notNull, type SqlType } from '../types/sql-type.js'
import { type Conditions, toFilter } from './conditions.js'
import { type Arguments, argumentNodes, functionName, type Parameter } from './define.js'
import { type Expr, type ExprClass, make, subclassesBy } from './expr.js'
import { type Orderings, toOrderNodes } from './ordering.js'
import type { NeverFalsy, Typed } from './typed.js'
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
export interface AggregateClauses<
  in out T extends TypeInfo,
  out N extends null,
  out G extends null = N,
> extends WindowFunction<T, N>,
    NeverFalsy<Aggregate<T, N, G>> {
  /** `null` if it may be null in a group, which has at least one row. */
  readonly '~in a group': [G]
  /**
   * `DISTINCT`: takes each value once.
   * @example fn.count(u.city).distinct()
   */
  distinct(): Aggregate<T, N, G>
  /**
   * `FILTER`: takes only the rows for which the conditions hold.
   * @example fn.count().filter(u.isActive)
   */
  filter(conditions: Conditions): Aggregate<T, N>
  /**
   * `ORDER BY`: takes the values in this order.
   * @example fn.arrayAgg(u.id).orderBy(u.age.desc())
   */
  orderBy(keys: Orderings): Aggregate<T, N, G>
}

/** A call of an aggregate function. `G` is its nullability over rows that are there. */
export type Aggregate<T extends TypeInfo, N extends null, G extends null = N> = Expr<T, N> &
  AggregateClauses<T, N, G>

/** The class of an aggregate's call: the operators of its result, and its own clauses. */
function withClauses(Operators: ExprClass): ExprClass {
  return class extends Operators {
    declare readonly node: AggregateNode

    distinct(): Typed {
      if (this.node.valueType) checkSortable(this.node.valueType, 'distinct')
      return this.#with({ isDistinct: true })
    }

    filter(conditions: Conditions): Typed {
      return this.#with({ filter: conjoin(this.node.filter, toFilter(conditions)) })
    }

    orderBy(keys: Orderings): Typed {
      return this.#with({ orderBy: [...(this.node.orderBy ?? []), ...toOrderNodes(keys)] })
    }

    over(window?: Window): Typed {
      return make({ ...this.node, over: windowNode(window) }, this.type, this.isNullable)
    }

    #with(changes: Partial<AggregateNode>): Typed {
      return aggregateOf({ ...this.node, ...changes }, this.type, this.isNullable)
    }
  }
}

const classOf = subclassesBy(withClauses)

export function aggregateOf<Result>(
  node: AggregateNode,
  type: AnyType,
  isNullable: boolean,
): Result {
  return make(node, notNull(type), isNullable || type.isNullable, classOf(type))
}

/** An aggregate that is null over no rows, as all are but `count`. */
export function aggregate<Result>(call: Omit<AggregateNode, 'kind'>, type: AnyType): Result {
  return aggregateOf({ kind: 'aggregate', ...call }, type, true)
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
  return (...args) =>
    aggregate({ name: sqlName, args: argumentNodes(sqlName, parameters, args) }, result)
}
