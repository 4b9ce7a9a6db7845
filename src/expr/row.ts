import type { Node } from '../ast/expression.js'
import { binary, FALSE, list } from '../ast/nodes.js'
import { BuildError } from '../common/errors.js'
import type { Comparable } from '../types/info.js'
import * as pg from '../types/pg.js'
import { make } from './expr.js'
import { checkExpression, comparedOperand, isNullable, subjectOf } from './operand.js'
import type { BoolExpr } from './operators/base.js'
import { comparedSubquery, Subquery } from './source.js'
import type { NullOf, Typed } from './typed.js'

type Expressions<Fields extends readonly Typed[]> = {
  readonly [I in keyof Fields]: Typed<Comparable<Fields[I]['~type']>>
}

type Values<Fields extends readonly Typed[]> = {
  readonly [I in keyof Fields]:
    | NonNullable<Fields[I]['~type']['input']>
    | Typed<Comparable<Fields[I]['~type']>>
}

type Outcome<Fields extends readonly Typed[], Other extends readonly unknown[]> = BoolExpr<
  NullOf<Fields[number] | Other[number]>
>

/** Several expressions that are compared as one, from left to right. `sql.row` makes one. */
export class RowExpr<in out Fields extends readonly Typed[]> {
  readonly #fields: readonly Typed[]

  /** @internal */
  constructor(fields: Fields) {
    if (fields.length < 2) throw new BuildError('sql.row takes at least two expressions.')
    this.#fields = fields.map(field => checkExpression(field, 'sql.row'))
  }

  /**
   * All fields are equal.
   * @example sql.row(u.age, u.id).eq([30, 4])
   */
  eq<const Other extends Values<Fields>>(other: Other): Outcome<Fields, Other> {
    return this.#compare('=', other)
  }

  /**
   * Some field differs.
   * @example sql.row(u.age, u.id).ne([30, 4])
   */
  ne<const Other extends Values<Fields>>(other: Other): Outcome<Fields, Other> {
    return this.#compare('<>', other)
  }

  /**
   * Sorts after the other row.
   * @example sql.row(u.age, u.id).gt([30, 4])
   */
  gt<const Other extends Values<Fields>>(other: Other): Outcome<Fields, Other> {
    return this.#compare('>', other)
  }

  /**
   * Sorts after the other row, or equals it.
   * @example sql.row(u.age, u.id).gte([30, 4])
   */
  gte<const Other extends Values<Fields>>(other: Other): Outcome<Fields, Other> {
    return this.#compare('>=', other)
  }

  /**
   * Sorts before the other row.
   * @example sql.row(u.age, u.id).lt([30, 4])
   */
  lt<const Other extends Values<Fields>>(other: Other): Outcome<Fields, Other> {
    return this.#compare('<', other)
  }

  /**
   * Sorts before the other row, or equals it.
   * @example sql.row(u.age, u.id).lte([30, 4])
   */
  lte<const Other extends Values<Fields>>(other: Other): Outcome<Fields, Other> {
    return this.#compare('<=', other)
  }

  /**
   * Is one of the listed rows, or of a subquery's. For thousands of rows, join `sql.values`.
   * @example sql.row(u.age, u.id).in([[30, 4], [41, 7]])
   */
  in(rows: readonly Values<Fields>[] | Subquery<Expressions<Fields>>): BoolExpr<null> {
    let right: Node
    if (rows instanceof Subquery) {
      right = comparedSubquery(
        rows,
        this.#fields.map(field => field.type),
      )
    } else if (!Array.isArray(rows)) {
      throw new BuildError('in takes a list of rows, or a select of a tuple.')
    } else if (rows.length > 0) {
      right = list(Array.from(rows, row => this.#rowNode(row)))
    } else {
      return make(FALSE, pg.bool, true)
    }
    return make(binary(this.#rowNode(this.#fields), 'IN', right), pg.bool, true)
  }

  #rowNode(row: unknown): Node {
    if (row === this.#fields) return list(this.#fields.map(field => field.node))
    if (!Array.isArray(row) || row.length !== this.#fields.length) {
      throw new BuildError(`This row is compared with a list of ${this.#fields.length} values.`)
    }
    return list(
      this.#fields.map((field, index) => comparedOperand(row[index], field.type, subjectOf(field))),
    )
  }

  #compare<Result>(operator: string, other: readonly unknown[]): Result {
    const node = binary(this.#rowNode(this.#fields), operator, this.#rowNode(other))
    return make(node, pg.bool, [...this.#fields, ...other].some(isNullable))
  }
}
