import { BuildError } from '../common/errors.js'
import { isExpression } from '../common/js-values.js'
import { defineAggregate } from '../expr/aggregate.js'
import { CaseBuilder } from '../expr/case.js'
import { defineFunction, defineOperator } from '../expr/define.js'
import { type Expr, makeDeclared } from '../expr/expr.js'
import { defineTableFunction } from '../expr/function-source.js'
import { type Literal, literalNode, valueNode } from '../expr/operand.js'
import { type Quantified, quantify } from '../expr/operators/membership.js'
import { RowExpr } from '../expr/row.js'
import type { Subquery } from '../expr/source.js'
import type { Typed } from '../expr/typed.js'
import type { ModelClass } from '../model/model.js'
import { Channel } from '../types/channel.js'
import type { ElementOf, OfKind, Pg, TypeInfo } from '../types/info.js'
import * as pg from '../types/pg.js'
import { type AnyType, checkType, type SqlType } from '../types/sql-type.js'
import { cache } from './cache.js'
import { id, join, type Raw, template, unsafe } from './raw.js'
import { COUNT, type Counted } from './select/as-value.js'
import { SelectQuery } from './select/query.js'
import { startSelect } from './select/state.js'
import type { AnySource, ScopeOf, Sources } from './selection.js'
import { recursive } from './source/recursive.js'
import { values } from './source/row-list.js'
import { system } from './source/system-columns.js'
import { only, tablesample } from './source/table-forms.js'
import { withQuery } from './source/with-query.js'
import { deleteFrom } from './write/delete.js'
import { insert } from './write/insert.js'
import { merge } from './write/merge.js'
import { defaultValue } from './write/query.js'
import { truncate } from './write/truncate.js'
import { update } from './write/update.js'

type Candidates = Subquery<Typed> | Typed<OfKind<'array'>>

type Candidate<C> =
  C extends Subquery<infer E extends Typed>
    ? Quantified<E['~type'], E['~null'][0]>
    : C extends Typed
      ? Quantified<ElementOf<C['~type']>, C['~null'][0] | C['~type']['innerNull']>
      : never

// A model has an overload of its own here, in update and in delete, because `ScopeOf` stays
// undecided for a type parameter, and `InstanceType` is what generic code names.

/**
 * Starts a `SELECT` from a model.
 * @example sql.select(User).where(u => u.age.gt(25))
 */
function select<C extends ModelClass>(model: C): SelectQuery<InstanceType<C>>
/**
 * Starts a `SELECT` from any source, from several by name, or from none.
 * @example sql.select({ u: User, o: Order }).where(({ u, o }) => o.userId.eq(u.id))
 */
function select<From extends AnySource | Sources = Record<never, never>>(
  ...from: [from?: From]
): SelectQuery<ScopeOf<From>>
function select(...from: [from?: unknown]): unknown {
  return new SelectQuery(startSelect(from))
}

/**
 * Starts a `SELECT count(*)`. Its one row is a number.
 * @example sql.count(User).where(u => u.isAdult())
 */
function count<C extends ModelClass>(model: C): SelectQuery<InstanceType<C>, Counted>
/**
 * Counts the rows of any source, or of several by name.
 * @example sql.count(sql.select(User).cols(u => u.city).distinct())
 */
function count<From extends AnySource | Sources>(from: From): SelectQuery<ScopeOf<From>, Counted>
function count(from: unknown): unknown {
  return new SelectQuery(startSelect([from], COUNT))
}

/**
 * A value as an expression of the given type.
 * @example sql.select().cols(() => sql.value('2 days', pg.interval).times(3))
 */
function value<T extends TypeInfo, N extends null = never>(
  value: NoInfer<T['input'] | N>,
  type: SqlType<T, N>,
): Expr<T, N> {
  if (isExpression(value)) {
    throw new BuildError(
      'sql.value takes a value, but got an expression. To convert one, use cast.',
    )
  }
  return makeDeclared(valueNode(checkType(type, 'sql.value'), value, 'sql.value', true), type)
}

type LiteralKind<Value> = Value extends string
  ? 'text'
  : Value extends boolean
    ? 'bool'
    : Value extends bigint
      ? 'int8'
      : `${Value & number}` extends `${bigint}`
        ? 'int4'
        : 'numeric'

function literalType(value: unknown): AnyType {
  if (typeof value === 'number') return Number.isInteger(value) ? pg.int4 : pg.numeric
  if (typeof value === 'bigint') return pg.int8
  return typeof value === 'boolean' ? pg.bool : pg.text
}

/**
 * A value that is escaped and written into the SQL, so that the planner always sees it. That lets a
 * prepared statement use a partial index. It takes the type of what it is used with, or else the
 * given one. Each value makes another statement, so keep it for values that are fixed.
 * @example sql.select(User).where(u => u.role.eq(sql.literal('admin')))
 */
function literal<const Value extends string | number | bigint | boolean>(
  value: Value,
): Expr<Pg[LiteralKind<Value>]> & Literal<Value>
function literal<T extends TypeInfo>(value: NoInfer<T['input']>, type: SqlType<T>): Expr<T>
function literal(value: unknown, given?: AnyType): unknown {
  const type = given === undefined ? literalType(value) : checkType(given, 'sql.literal')
  const node = literalNode(value, type, 'sql.literal', true)
  return makeDeclared({ ...node, isUntyped: given === undefined }, type)
}

/**
 * Starts a `CASE` whose results have the given type.
 * @example sql.case(pg.text).when(u.age.lt(18), 'minor').else('adult')
 */
function caseOf<T extends TypeInfo, N extends null = never>(
  type: SqlType<T, N>,
): CaseBuilder<T, N> {
  return new CaseBuilder(checkType(type, 'sql.case'))
}

/**
 * Several expressions as a row, to compare them as one.
 * @example sql.row(u.age, u.id).gt([30, 4])
 */
function row<Fields extends [Typed, Typed, ...Typed[]]>(...fields: Fields): RowExpr<Fields> {
  return new RowExpr(fields)
}

/**
 * `ANY`: the comparison holds for some row of a subquery, or some element of an array.
 * @example u.id.lt(sql.any(sql.select(Order).cols(o => o.userId)))
 */
function any<C extends Candidates>(candidates: C): Candidate<C>
function any(candidates: Candidates): Quantified {
  return quantify('ANY', candidates)
}

/**
 * `ALL`: the comparison holds for every row of a subquery, or every element of an array.
 * @example u.age.gte(sql.all(sql.select(User).cols(other => other.age)))
 */
function all<C extends Candidates>(candidates: C): Candidate<C>
function all(candidates: Candidates): Quantified {
  return quantify('ALL', candidates)
}

/**
 * A channel for `db.listen` and `db.notify`, whose payloads have the given type.
 * @example const jobs = sql.channel('jobs', pg.jsonb<{ id: number }>())
 */
function channel<T extends TypeInfo>(name: string, type: SqlType<T>): Channel<T> {
  return new Channel(name, type)
}

const builders = {
  select,
  count,
  insert,
  update,
  delete: deleteFrom,
  merge,
  truncate,
  cache,
  with: withQuery,
  recursive,
  only,
  tablesample,
  values,
  value,
  literal,
  default: defaultValue,
  case: caseOf,
  row,
  any,
  all,
  system,
  function: defineFunction,
  tableFunction: defineTableFunction,
  operator: defineOperator,
  aggregate: defineAggregate,
  channel,
  id,
  join,
  unsafe,
} as const

/**
 * Starts every statement. As a tag it makes raw SQL, in which expressions, models and other
 * statements are spliced, and values are bound.
 * @example sql`length(${u.username}) > ${3}`.as(pg.bool)
 */
export const sql = Object.assign(
  (pieces: TemplateStringsArray, ...values: (NonNullable<unknown> | null)[]): Raw =>
    template(pieces, values),
  builders,
)
