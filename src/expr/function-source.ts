import type { Node, TableRef } from '../ast/expression.js'
import { call, columnNode } from '../ast/nodes.js'
import { quoteName } from '../common/quote.js'
import type { Pg } from '../types/info.js'
import * as pg from '../types/pg.js'
import type { AnyType } from '../types/sql-type.js'
import { type Expr, makeDeclared } from './expr.js'
import { Source, type SourceDefinition } from './source.js'
import type { Typed } from './typed.js'

type Numbered<View> = (View extends Typed ? { value: View } : View) & {
  ordinality: Expr<Pg['int8AsNumber']>
}

/** One type for a function that returns plain values, or a type for each column by name. */
type Columns = AnyType | readonly (readonly [name: string, type: AnyType])[]

/** A call of a set-returning function, to select from or to join. */
export class FunctionSource<out View> extends Source<View> {
  readonly #name: string
  readonly #args: readonly Node[]
  readonly #columns: Columns
  readonly #hasOrdinality: boolean

  /** @internal */
  constructor(name: string, args: readonly Node[], columns: Columns, hasOrdinality = false) {
    super()
    this.#name = name
    this.#args = args
    this.#columns = columns
    this.#hasOrdinality = hasOrdinality
  }

  /**
   * `WITH ORDINALITY`: numbers the rows from 1. A plain value is then under `value`.
   * @example sql.select(fn.generateSeries(10, 12).withOrdinality()).cols(n => [n.ordinality, n.value])
   */
  withOrdinality(): Source<Numbered<View>> {
    const columns = [...this.#namedColumns(), ['ordinality', pg.int8AsNumber] as const]
    return new FunctionSource(this.#name, this.#args, columns, true)
  }

  #namedColumns(): Exclude<Columns, AnyType> {
    return 'family' in this.#columns ? [['value', this.#columns]] : this.#columns
  }

  /** @internal */
  toSource(): SourceDefinition {
    const columns = this.#namedColumns()
    const open = (table: TableRef): unknown => {
      const entries = columns.map(([name, type]) => {
        return [name, makeDeclared(columnNode(table, quoteName(name)), type)] as const
      })
      return 'family' in this.#columns ? entries[0]?.[1] : Object.fromEntries(entries)
    }
    return {
      alias: quoteName(this.#name),
      relation: {
        kind: 'function',
        call: call(this.#name, this.#args),
        hasOrdinality: this.#hasOrdinality,
        columns: columns.map(([name]) => quoteName(name)),
      },
      open,
    }
  }
}
