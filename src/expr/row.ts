import type { Node } from '../ast/expression.js'
import { binary, FALSE, list } from '../ast/nodes.js'
import { BuildError } from '../common/errors.js'
import type { Comparable } from '../types/info.js'
import * as pg from '../types/pg.js'
import { checkSortable } from '../types/sql-type.js'
import { make } from './expr.js'
import {
  checkExpression,
  comparedOperand,
  isNullable,
  leadingItem,
  leftSide,
  subjectOf,
} from './operand.js'
import type { BoolExpr } from './operators/base.js'
import { listOfRows } from './operators/membership.js'
import { comparedSubquery, Subquery, selectedTypes } from './source.js'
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

function rowNode(fields: readonly Typed[]): Node {
  return list(fields.map(field => field.node))
}

/** Several expressions that are compared as one, from left to right. `sql.row` makes one. */
export class RowExpr<in out Fields extends readonly Typed[]> {
  readonly #fields: readonly Typed[]

  /** @internal */
  constructor(fields: Fields) {
    if (fields.length < 2) throw new BuildError('sql.row takes at least two expressions.')
    for (const field of fields) checkSortable(checkExpression(field, 'sql.row').type, 'sql.row')
    this.#fields = fields.map(field => leftSide(field, undefined))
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
   * Is one of the rows in a list of any length, or in a subquery.
   * @example sql.row(u.age, u.id).in([[30, 4], [41, 7]])
   */
  in(rows: readonly Values<Fields>[] | Subquery<Expressions<Fields>>): BoolExpr<null> {
    if (rows instanceof Subquery) {
      const types = selectedTypes(rows)
      const fields = this.#fields.map((field, index) => leftSide(field, undefined, types[index]))
      const select = comparedSubquery(
        rows,
        fields.map(field => field.type),
      )
      return make(binary(rowNode(fields), 'IN', select), pg.bool, true)
    }
    if (!Array.isArray(rows))
      throw new BuildError('in takes a list of rows, or a select of a tuple.')
    if (rows.length === 0) return make(FALSE, pg.bool, true)
    const checked = Array.from(rows, row => this.#checkRow(row))
    const fields = this.#leftOf(
      this.#fields.map((_, index) => leadingItem(checked.map(row => row[index]))),
    )
    return make(binary(rowNode(fields), 'IN', listOfRows(fields, checked)), pg.bool, true)
  }

  #checkRow(row: unknown): readonly unknown[] {
    if (Array.isArray(row) && row.length === this.#fields.length) return row
    throw new BuildError(`This row is compared with a list of ${this.#fields.length} values.`)
  }

  #leftOf(row: readonly unknown[]): Typed[] {
    return this.#fields.map((field, index) => leftSide(field, row[index]))
  }

  #compare<Result>(operator: string, other: readonly unknown[]): Result {
    const fields = this.#leftOf(this.#checkRow(other))
    const right = fields.map((field, index) => {
      return comparedOperand(other[index], field.type, subjectOf(field))
    })
    const node = binary(rowNode(fields), operator, list(right))
    return make(node, pg.bool, [...fields, ...other].some(isNullable))
  }
}
