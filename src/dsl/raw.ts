import type { Node, RawNode } from '../ast/expression.js'
import { keyword, list, subquery } from '../ast/nodes.js'
import type { Projection } from '../ast/projection.js'
import { BuildError } from '../common/errors.js'
import { describe, isBytes, isDate } from '../common/js-values.js'
import { isStorable, quoteName } from '../common/quote.js'
import { type Expr, makeDeclared } from '../expr/expr.js'
import { valueNode } from '../expr/operand.js'
import { Source, type SourceDefinition, Subquery } from '../expr/source.js'
import { Fragment, Typed } from '../expr/typed.js'
import { modelInfo } from '../model/info.js'
import { tableOf } from '../model/model.js'
import type { Compiled, Rendered } from '../render/compiled.js'
import { compilePlan, type Plan, toRendered } from '../render/executable.js'
import { rowReader } from '../render/reader.js'
import type { TypeInfo } from '../types/info.js'
import * as pg from '../types/pg.js'
import { type AnyType, arrayOf, checkType, SqlType } from '../types/sql-type.js'
import { type ColumnTypes, type DeclaredView, declaredProjection } from './declared.js'
import { refuseToRun } from './misuse.js'
import { isPlanned, type NoRows, nodeOf, type Problem } from './plan.js'
import type { Selected } from './selection.js'
import { subquerySource } from './source/view.js'

/** Raw SQL: a statement for `db.exec`, or a piece of other raw SQL. */
export class Raw extends Fragment {
  declare readonly '~ready': true
  declare readonly '~result': Problem<NoRows>
  /** @internal */ declare readonly node: RawNode

  /**
   * Makes it an expression of a type. It is put in parentheses.
   * @example sql`length(${u.username}) > ${3}`.as(pg.bool)
   */
  as<T extends TypeInfo, N extends null = never>(type: SqlType<T, N>): Expr<T, N> {
    return makeDeclared(list([this.node]), checkType(type, 'as'))
  }

  /**
   * Makes it a query. Its columns are read by position, in the order of the keys.
   * @example sql`select id, email_address from user_profile`.rows({ id: pg.int4, email: pg.text })
   */
  rows<Types extends ColumnTypes>(types: Types): RawQuery<DeclaredView<Types>> {
    return new RawQuery(this.node, declaredProjection(types, 'rows'), Object.keys(types))
  }

  /**
   * The SQL and its parameters.
   * @example sql`select ${1}`.render()
   */
  render(): Rendered {
    return toRendered(this.compile())
  }

  /** @internal */
  compile(): Compiled {
    return compilePlan(this.toPlan())
  }

  /** @internal */
  toPlan(): Plan {
    return { node: this.node }
  }

  /** @internal */
  // biome-ignore lint/suspicious/noThenProperty: it is there to make `await` fail
  get then(): unknown {
    return refuseToRun
  }
}

/** Raw SQL that returns declared rows. It can be run, or be a source or a subquery. */
export class RawQuery<in out View> extends Subquery<View> {
  declare readonly '~ready': true
  declare readonly '~result': { readonly row: Selected<View> }

  readonly #query: RawNode
  readonly #projection: Projection
  readonly #keys: readonly string[]

  /** @internal */
  constructor(query: RawNode, projection: Projection, keys: readonly string[]) {
    super()
    this.#query = query
    this.#projection = projection
    this.#keys = keys
  }

  /**
   * The SQL and its parameters.
   * @example sql`select ${1}::int`.rows({ n: pg.int4 }).render()
   */
  render(): Rendered {
    return toRendered(this.compile())
  }

  /** @internal */
  compile(): Compiled {
    return compilePlan(this.toPlan())
  }

  /** @internal */
  toPlan(): Plan {
    const reader = rowReader(this.#projection.shape, this.#keys)
    return { node: this.#query, reader }
  }

  /** @internal */
  toSubquery(): { query: RawNode; projection: Projection } {
    return { query: this.#query, projection: this.#projection }
  }

  /** @internal */
  toSource(): SourceDefinition {
    return subquerySource(this.#query, this.#projection)
  }
}

/** Unlike a numeric, it takes NaN and the infinities, as its place may be that of a float. */
const anyNumber = new SqlType({
  ...pg.numeric.definition,
  encode: value => pg.numeric.encode(typeof value === 'number' ? `${value}` : value),
})

/** The type that encodes a bare value. The server still decides its SQL type, from its place. */
function encoderOf(value: unknown): AnyType {
  if (value === null || typeof value === 'string') return pg.text.nullable()
  if (typeof value === 'number' || typeof value === 'bigint') return anyNumber
  if (typeof value === 'boolean') return pg.bool
  if (isDate(value)) return pg.timestamptz
  if (isBytes(value)) return pg.bytea
  if (Array.isArray(value) && !value.flat().some(Array.isArray)) {
    return arrayOf(encoderOf(value.find(item => item !== null) ?? null).nullable())
  }
  throw new BuildError(
    `Raw SQL cannot tell how to send ${describe(value)}. Use sql.value(value, type), or null.`,
  )
}

function splicedNode(value: unknown): Node {
  if (value instanceof Typed || value instanceof Fragment) return value.node
  if (isPlanned(value)) return subquery(nodeOf(value))
  if (value instanceof Source) return { kind: 'relation', relation: value.toSource().relation }
  if (tableOf(value)) return { kind: 'relation', relation: modelInfo(value).relation }
  return valueNode(encoderOf(value), value, 'a value in raw SQL', false)
}

function raw(pieces: readonly unknown[], nodes: readonly Node[]): Raw {
  const isText = (piece: unknown): piece is string => typeof piece === 'string' && isStorable(piece)
  if (pieces.every(isText)) return new Raw({ kind: 'raw', pieces, nodes })
  throw new BuildError(
    'Raw SQL must be valid text, with no NUL. In a template, double each backslash.',
  )
}

export function template(pieces: TemplateStringsArray, values: readonly unknown[]): Raw {
  if (Array.isArray(pieces) && Array.isArray(pieces.raw) && pieces.length === values.length + 1) {
    return raw(pieces, values.map(splicedNode))
  }
  throw new BuildError('sql is a tag: write sql`...`. To paste text, use sql.unsafe(text).')
}

/**
 * A quoted identifier for raw SQL. Several parts are joined with dots.
 * @example sql`truncate ${sql.id('app', 'job')}`
 */
export function id(first: string, ...rest: string[]): Raw {
  return raw(['', ''], [keyword([first, ...rest].map(quoteName).join('.'))])
}

/**
 * Pastes text into SQL as it is. Never give it anything that a user wrote.
 * @example sql.unsafe('create table t (id int)')
 */
export function unsafe(text: string): Raw {
  return raw([text], [])
}

/**
 * Puts a separator, by default a comma, between fragments, expressions or values.
 * @example sql`select ${sql.join(['id', 'age'].map(name => sql.id(name)))} from user_profile`
 */
export function join(items: readonly unknown[], separator: Raw = unsafe(', ')): Raw {
  if (!Array.isArray(items) || !(separator instanceof Raw)) {
    throw new BuildError('sql.join takes a list, and a separator such as sql` and `.')
  }
  const nodes = items.flatMap(item => [separator.node, splicedNode(item)]).slice(1)
  return raw(['', ...nodes.map(() => '')], nodes)
}
