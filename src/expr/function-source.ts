import { mayLeaveDomain } from '../ast/base-type.js'
import type { CallNode, Node, TableRef } from '../ast/expression.js'
import {
  call,
  cast,
  columnNode,
  keyword,
  NO_COLUMNS,
  selectNode,
  withColumns,
} from '../ast/nodes.js'
import type { SelectNode } from '../ast/statement.js'
import { BuildError } from '../common/errors.js'
import { isPlainObject, isRecord } from '../common/js-values.js'
import { checkOptions } from '../common/option-checks.js'
import { quoteName } from '../common/quote.js'
import type { Pg } from '../types/info.js'
import * as pg from '../types/pg.js'
import { type AnyType, checkType, notNull, SqlType } from '../types/sql-type.js'
import {
  type Arguments,
  argumentNodes,
  checkParameters,
  type FunctionOptions,
  functionName,
  type Parameter,
} from './define.js'
import { type Expr, type ExprClass, make, makeDeclared, subclassesBy } from './expr.js'
import { Source, type SourceDefinition } from './source.js'
import type { Typed } from './typed.js'

type Numbered<View> = (View extends Typed ? { value: View } : View) & {
  ordinality: Expr<Pg['int8AsNumber']>
}

type NamedColumns = readonly (readonly [name: string, type: AnyType])[]

/** A call of a set-returning function, and what it returns. */
export interface SetCall {
  readonly call: CallNode
  /** One type for a function that returns plain values, or a type for each column by name. */
  readonly columns: AnyType | NamedColumns
  /** The call for a FROM clause, if that is another, and the columns that it gives as text. */
  readonly asText?: { readonly call: CallNode; readonly indexes: readonly number[] } | undefined
  /** Whether the function returns bare records, so that the SQL has to give their types. */
  readonly isRecord?: boolean
  readonly hasOrdinality?: boolean
}

export function setCall(name: string, args: readonly Node[], hasEffect?: boolean): CallNode {
  return { kind: 'call', name, args, hasEffect, returnsSet: true }
}

function namedColumns({ columns }: SetCall): NamedColumns {
  return 'family' in columns ? [['value', columns]] : columns
}

/** The rows that this call of `unnest` would give in FROM. */
function selectOfElements(unnest: CallNode, hasOrdinality: boolean): SelectNode {
  const columns: Node[] = unnest.args.map(array => ({ ...unnest, args: [array] }))
  const lengths = unnest.args.map(array => call('cardinality', [array]))
  if (hasOrdinality) {
    columns.push(setCall('generate_series', [keyword('1::int8'), call('greatest', lengths)]))
  }
  return withColumns(selectNode([], NO_COLUMNS), columns)
}

/** A call of a set-returning function, to select from or to join. */
export class FunctionSource<out View> extends Source<View> {
  readonly #set: SetCall

  /** @internal */
  constructor(set: SetCall) {
    super()
    this.#set = set
  }

  /**
   * `WITH ORDINALITY`: numbers the rows from 1. A plain value is then under `value`.
   * @example sql.select(fn.generateSeries(10, 12).withOrdinality()).cols(n => [n.ordinality, n.value])
   */
  withOrdinality(): Source<Numbered<View>> {
    if (this.#set.isRecord) {
      throw new BuildError('Records cannot be numbered so. Select fn.rowNumber().over() with them.')
    }
    const columns = [...namedColumns(this.#set), ['ordinality', pg.int8AsNumber] as const]
    return new FunctionSource({ ...this.#set, columns, hasOrdinality: true })
  }

  /** @internal */
  toSource(): SourceDefinition {
    const { asText, call, hasOrdinality = false, isRecord } = this.#set
    const columns = namedColumns(this.#set)
    const names = columns.map(([name]) => quoteName(name))
    // A cast from text would cut such values, and among a select's columns none is needed.
    const isSelected = asText && columns.some(([, type]) => mayLeaveDomain(type))
    const open = (table: TableRef): unknown => {
      const entries = columns.map(([name, type], index) => {
        const column = columnNode(table, quoteName(name))
        const node = !isSelected && asText?.indexes.includes(index) ? cast(column, type) : column
        return [name, makeDeclared(node, type)] as const
      })
      return 'family' in this.#set.columns ? entries[0]?.[1] : Object.fromEntries(entries)
    }
    return {
      alias: call.name.includes('"') ? '"function"' : quoteName(call.name),
      relation: isSelected
        ? { kind: 'subquery', query: selectOfElements(call, hasOrdinality), columns: names }
        : {
            kind: 'function',
            call: asText?.call ?? call,
            hasOrdinality,
            columns: names,
            types: isRecord ? columns.map(([, type]) => type) : undefined,
          },
      open,
    }
  }
}

/** A set of plain values: a source, and in `cols` an expression that gives a row for each. */
export type ValueSet<E> = FunctionSource<E> & E

const sources = new WeakMap<Typed, FunctionSource<unknown>>()

function withSourceMethods(Operators: ExprClass): ExprClass {
  return class extends Operators {
    withOrdinality(): unknown {
      return sources.get(this)?.withOrdinality()
    }

    toSource(): unknown {
      return sources.get(this)?.toSource()
    }
  }
}

const classOf = subclassesBy(withSourceMethods)

export function valueSet<Result = Typed>(
  call: CallNode,
  type: AnyType,
  asText?: SetCall['asText'],
): Result {
  const set = make<Result & Typed>(call, notNull(type), type.isNullable, classOf(type))
  sources.set(set, new FunctionSource({ call, columns: type, asText }))
  return set
}

export function columnsOf(types: unknown, owner: string): NamedColumns {
  if (!isRecord(types) || types instanceof SqlType || Object.keys(types).length === 0) {
    throw new BuildError(`${owner} takes a type for each column, as in { id: pg.int4 }.`)
  }
  return Object.entries(types).map(([name, type]) => [name, checkType(type, `The column ${name}`)])
}

export type RowsOf<Columns extends Readonly<Record<string, AnyType>>> = FunctionSource<{
  -readonly [K in keyof Columns]: Expr<Columns[K]['~type'], Columns[K]['~null']>
}>

type SetOf<Result> =
  Result extends SqlType<infer T, infer N>
    ? ValueSet<Expr<T, N>>
    : Result extends Readonly<Record<string, AnyType>>
      ? RowsOf<Result>
      : never

/**
 * Declares a set-returning function: by the type of its values, or by those of all its columns, in
 * their order. Trailing parameters may be `.optional()`.
 * @example const settings = sql.tableFunction('pg_options_to_table', [pg.array(pg.text)], { name: pg.text, value: pg.text })
 */
export function defineTableFunction<
  const Parameters extends readonly Parameter[],
  Result extends AnyType | Readonly<Record<string, AnyType>>,
>(
  name: string | readonly [schema: string, name: string],
  parameters: Parameters,
  result: Result,
  options?: FunctionOptions,
): (...args: Arguments<Parameters>) => SetOf<Result>
export function defineTableFunction(
  name: string | readonly [schema: string, name: string],
  parameters: readonly Parameter[],
  result: unknown,
  options: FunctionOptions = {},
): (...args: never) => unknown {
  checkOptions(options, ['hasEffect'], 'sql.tableFunction')
  const sqlName = functionName(name)
  checkParameters(parameters, sqlName)
  const columns = isPlainObject(result) ? columnsOf(result, sqlName) : checkType(result, sqlName)
  return (...args: unknown[]) => {
    const call = setCall(sqlName, argumentNodes(sqlName, parameters, args), options.hasEffect)
    return 'family' in columns ? valueSet(call, columns) : new FunctionSource({ call, columns })
  }
}
