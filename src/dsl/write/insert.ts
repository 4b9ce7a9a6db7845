import { TableRef } from '../../ast/expression.js'
import { columnNode, conjoin } from '../../ast/nodes.js'
import type { InsertNode, OnConflict } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { revised } from '../../common/js-values.js'
import { checkOptions } from '../../common/option-checks.js'
import { quoteName } from '../../common/quote.js'
import { type Conditions, toFilter, toWriteFilter } from '../../expr/conditions.js'
import type { Subquery } from '../../expr/source.js'
import type { Typed } from '../../expr/typed.js'
import type { ColumnInfo } from '../../model/info.js'
import type { ModelClass, Table } from '../../model/model.js'
import { writableColumn } from '../../model/rows.js'
import type { Assignments, InsertValues, SelectedValues, UpdateValues } from '../../model/shapes.js'
import { inParts, type Plan } from '../../render/executable.js'
import { asSelect } from '../select/set-operation.js'
import { keysOf } from '../select/state.js'
import type { MappedRow, Selected, Selection } from '../selection.js'
import { assignmentsOf, withOnUpdate } from './assignments.js'
import { absentRows, absentSelectedRows, manyRows, oneRow, selectedRows } from './inserted-rows.js'
import { type GeneratedValues, withWritableIdentity } from './overriding.js'
import { startWrite, WriteQuery, type WriteState } from './query.js'

type Keys<M> = (table: M) => Typed | readonly Typed[]

interface InsertState extends WriteState<InsertNode> {
  /** The rows of further statements, if one cannot hold them all. */
  readonly rest: readonly InsertNode['rows'][]
  /** The same rows, but only those whose keys are not in the table. */
  readonly absent: (keys: readonly ColumnInfo[]) => InsertNode['rows'][]
}

interface UpsertState extends InsertState {
  readonly node: InsertNode & { readonly onConflict: OnConflict }
}

const NEW_INSERT = {
  kind: 'insert',
  rows: { columns: [], query: undefined },
  onConflict: undefined,
} as const

function withRows(
  { node, scope, model, target }: WriteState<InsertNode>,
  [rows = node.rows, ...rest]: readonly InsertNode['rows'][],
  absent: InsertState['absent'],
): InsertState {
  return { node: revised(node, { rows }), scope, model, target, rest, absent }
}

/** An `INSERT` that still needs its rows. */
export class InsertInto<in out M extends Table, in out Given = unknown, in out Chosen = unknown> {
  readonly #model: ModelClass
  readonly #state: WriteState<InsertNode>

  /** @internal */
  constructor(model: ModelClass, overridesIdentity = false) {
    this.#model = model
    this.#state = startWrite<InsertNode>(model, { ...NEW_INSERT, overridesIdentity })
  }

  /**
   * `OVERRIDING SYSTEM VALUE`: lets the rows give a value to an identity column that is `always`.
   * @example sql.insert(User).overridingSystemValue().values({ ...row, id: 7 })
   */
  overridingSystemValue(): InsertInto<
    M,
    GeneratedValues<M, '~assign'>,
    GeneratedValues<M, '~expression'>
  > {
    return new InsertInto(withWritableIdentity(this.#model), true)
  }

  /**
   * One row, or a list of any length. A list goes in whole or not at all.
   * @example sql.insert(User).values({ username: 'bob', email: 'b@x.io', age: 35 })
   */
  values(rows: (InsertValues<M> & Given) | readonly (InsertValues<M> & Given)[]): InsertQuery<M> {
    const { model } = this.#state
    const list: readonly unknown[] = Array.isArray(rows) ? rows.slice() : [rows]
    const parts = Array.isArray(rows) ? manyRows(model, rows) : [oneRow(model, rows)]
    const absent: InsertState['absent'] = keys => absentRows(model, keys, list)
    return new InsertQuery(withRows(this.#state, parts, absent))
  }

  /**
   * The rows of a select, whose keys name the columns.
   * @example sql.insert(Order).fromSelect(sql.select(User).cols(u => ({ userId: u.id })))
   */
  fromSelect(select: Subquery<SelectedValues<M> & Chosen>): InsertQuery<M> {
    const { model } = this.#state
    const query = asSelect(select, 'fromSelect')
    const absent: InsertState['absent'] = keys => [absentSelectedRows(model, keys, query)]
    return new InsertQuery(withRows(this.#state, [selectedRows(model, query)], absent))
  }
}

/** An `INSERT` into the model `M`. `P` is what it returns. */
export class InsertQuery<in out M extends Table, in out P = undefined> extends WriteQuery<P> {
  declare readonly '~ready': true
  /** @internal */ declare protected readonly state: InsertState

  /** @internal */
  constructor(state: InsertState) {
    super(state)
  }

  /**
   * `ON CONFLICT`: on any conflict, on the keys of a unique index, or on a named constraint.
   * @example sql.insert(User).values(row).onConflict(u => u.username).doUpdate('email', 'age')
   */
  onConflict(target?: Keys<M> | { constraint: string }): ConflictClause<M, P> {
    if (typeof target === 'string') {
      throw new BuildError('onConflict takes a callback, as in u => u.email, or { constraint }.')
    }
    const isByKeys = typeof target === 'function'
    if (target !== undefined && !isByKeys) checkOptions(target, ['constraint'], 'onConflict')
    return new ConflictClause(this.state, {
      excluded: new TableRef('"excluded"'),
      constraint: target === undefined || isByKeys ? undefined : quoteName(target.constraint),
      keys: isByKeys ? keysOf(this.state.scope.call(target)) : [],
      keysWhere: undefined,
      assignments: undefined,
      where: undefined,
    })
  }

  /**
   * Leaves out a row if the table has one with the same values in these columns. It needs no
   * unique index, and so is no guard against a concurrent insert: `onConflict` is.
   * @example sql.insert(User).values(row).whereNotExists(u => u.username)
   */
  whereNotExists(columns: Keys<M>): InsertQuery<M, P> {
    const { scope, model, absent } = this.state
    const keys = keysOf(scope.call(columns)).map(node => {
      return model.columns.find(
        ({ quotedName }) => node.kind === 'column' && node.name === quotedName,
      )
    })
    if (keys.length === 0 || !keys.every(key => key !== undefined)) {
      throw new BuildError('whereNotExists takes one or more plain columns, as in u => u.email.')
    }
    const again = (): never => {
      throw new BuildError('Call whereNotExists once, with a list of the columns.')
    }
    return new InsertQuery(withRows(this.state, absent(keys), again))
  }

  /**
   * `RETURNING`: as `cols`, or by default the whole row.
   * @example sql.insert(User).values(row).returning(u => u.id)
   */
  returning<const Chosen extends Selection = M>(
    choose?: (table: M) => Chosen,
  ): InsertQuery<M, Chosen> {
    return this.withReturning(choose)
  }

  /**
   * Transforms each returned row after it is read.
   * @example sql.insert(User).values(row).returning().map(user => user.id)
   */
  map<Value>(transform: (row: Selected<P>) => Value): InsertQuery<M, MappedRow<Value>> {
    return this.withMap(transform)
  }

  /** @internal */
  override toPlan(): Plan {
    const { node, rest } = this.state
    return rest.length > 0 ? inParts(super.toPlan(), node, [node.rows, ...rest]) : super.toPlan()
  }
}

function withConflict(state: InsertState, onConflict: OnConflict): InsertState {
  return revised(state, { node: revised(state.node, { onConflict }) })
}

function callWithExcluded(
  { target, model }: InsertState,
  clause: OnConflict,
  callback: unknown,
): unknown {
  if (typeof callback === 'function') return callback(target.view, model.open(clause.excluded))
  throw new BuildError('Expected a callback, as in (u, excluded) => u.age.lt(excluded.age).')
}

/** An `ON CONFLICT` that still needs its action. */
export class ConflictClause<in out M extends Table, in out P> {
  readonly #state: InsertState
  readonly #clause: OnConflict

  /** @internal */
  constructor(state: InsertState, clause: OnConflict) {
    this.#state = state
    this.#clause = clause
  }

  /**
   * The predicate of a partial index. Its values are written into the SQL, as literals.
   * @example sql.insert(User).values(row).onConflict(u => u.email).where(u => u.isActive).doNothing()
   */
  where(conditions: (table: M) => Conditions): ConflictClause<M, P> {
    if (this.#clause.keys.length === 0) {
      throw new BuildError('Name the keys of the partial index first: onConflict(u => u.email).')
    }
    const keysWhere = conjoin(this.#clause.keysWhere, toFilter(this.#state.scope.call(conditions)))
    return new ConflictClause(this.#state, { ...this.#clause, keysWhere })
  }

  /**
   * `DO NOTHING`.
   * @example sql.insert(User).values(row).onConflict().doNothing()
   */
  doNothing(): InsertQuery<M, P> {
    return new InsertQuery(withConflict(this.#state, this.#clause))
  }

  /**
   * `DO UPDATE`: takes these keys from the new row, or sets values, or what a callback says.
   * @example
   * sql.insert(User).values(row).onConflict(u => u.username)
   *   .doUpdate((u, excluded) => ({ age: fn.greatest(u.age, excluded.age) }))
   */
  doUpdate(
    ...changes:
      | [changes: Assignments<M, [table: M, excluded: M]>]
      | [key: keyof UpdateValues<M>, ...keys: (keyof UpdateValues<M>)[]]
  ): UpsertQuery<M, P> {
    const state = this.#state
    const clause = this.#clause
    if (clause.keys.length === 0 && !clause.constraint) {
      throw new BuildError('doUpdate needs to know which conflict: onConflict(u => u.email).')
    }
    const [first] = changes
    const row = typeof first === 'function' ? callWithExcluded(state, clause, first) : first
    const given =
      typeof first === 'string'
        ? [...new Set<unknown>(changes)].map(key => {
            const column = writableColumn(state.model, String(key)).quotedName
            return { column, value: columnNode(clause.excluded, column) }
          })
        : assignmentsOf(state.model, row)
    const assignments = withOnUpdate(state.model, state.node.target.table, given)
    return new UpsertQuery(withConflict(state, { ...clause, assignments }))
  }
}

/** An `INSERT` with `ON CONFLICT DO UPDATE`. */
export class UpsertQuery<in out M extends Table, in out P = undefined> extends InsertQuery<M, P> {
  /** @internal */ declare protected readonly state: UpsertState

  /**
   * Updates the existing row only if the conditions hold.
   * @example
   * sql.insert(User).values(row).onConflict(u => u.username).doUpdate('age')
   *   .where((u, excluded) => u.age.lt(excluded.age))
   */
  where(conditions: (table: M, excluded: M) => Conditions): UpsertQuery<M, P> {
    const clause = this.state.node.onConflict
    const filter = toWriteFilter(callWithExcluded(this.state, clause, conditions), 'where')
    const where = conjoin(clause.where, filter)
    return this.next({ onConflict: { ...clause, where } })
  }
}

/**
 * Starts an `INSERT`.
 * @example sql.insert(User).values({ username: 'bob', email: 'b@x.io', age: 35 })
 */
export function insert<M extends Table, C extends ModelClass<M> = ModelClass<M>>(
  // A call may state `M`, but only `C` is inferred whole from a type parameter.
  model: C,
): InsertInto<InstanceType<C>> {
  return new InsertInto(model)
}
