// The contract between statements and the driver, which knows nothing of the builders.

import { BuildError } from '../common/errors.js'
import { describe, isRecord } from '../common/js-values.js'

/** One row as the server sends it: the text of each column, by position. */
export type Cells = readonly (string | null)[]

/** As `Cells`, but a cell that is not a string has been decoded on its way. */
export type ReadCells = readonly unknown[]

/** Turns the rows of one result shape into values. It throws `DecodeError`. */
export interface RowReader {
  read(cells: ReadCells): unknown
  /** The decoder of each column's type, by position. */
  readonly decoders?: readonly unknown[] | undefined
  /** If so, rows are read in the caller's async context, and not as they arrive. */
  readonly callsUserCode: boolean
  /** Present for raw SQL, where the columns that come back may not be the declared ones. */
  readonly declaredKeys?: readonly string[] | undefined
}

/** A statement that is ready for the wire. */
export interface Compiled {
  readonly sql: string
  /** The parameters in PostgreSQL's text form. */
  readonly params: readonly (string | null)[]
  /** The parameters as the caller gave them. */
  readonly values: readonly unknown[]
  /** Absent if the statement returns no rows. */
  readonly reader: RowReader | undefined
  /** Whether a replica can run it: the tree has no write, no lock and no raw SQL. */
  readonly isReadOnly: boolean
  /** Whether it is an insert, an update, a delete or a merge. */
  readonly isWrite: boolean
  /** Whether it is raw SQL with no parameters and no rows, which may hold several statements. */
  readonly isScript: boolean
  /** False if this text is unlikely to come again, so that preparing it would be a waste. */
  readonly isReusable: boolean
  /** The rest of an insert that one statement cannot hold. All run in one transaction, as one. */
  readonly rest: readonly Compiled[] | undefined
}

/** SQL text and its parameters, as the caller gave them. */
export interface Rendered {
  sql: string
  params: unknown[]
}

/** Anything that `db.exec` can run. */
export interface Statement {
  /** For the compiler: an unfinished builder has a sentence here that says what it lacks. */
  readonly '~ready': true
  /** The SQL and its parameters. */
  render(): Rendered
  /** @internal */
  compile(): Compiled
}

/** A statement that returns rows of type `Row`. */
export interface Query<out Row> extends Statement {
  /** For the compiler: a statement without rows has a sentence in here that says so. */
  readonly '~result': { readonly row: Row; readonly hasRows?: true }
}

/** The type of a query's rows. */
export type RowOf<Q> = Q extends (args: never) => infer Bound
  ? RowOf<Bound>
  : Q extends { readonly '~result': { readonly row: infer Row; readonly hasRows?: true } }
    ? Row
    : never

/** Compiles what a caller passed as a statement, which at run time can be anything. */
export function compile(statement: Statement): Compiled {
  if (isRecord(statement) && typeof statement.compile === 'function') return statement.compile()
  const hint =
    typeof statement === 'function'
      ? 'Call a cached statement with its arguments first.'
      : 'Build one with sql.select(...) or sql`...`.'
  throw new BuildError(`Expected a statement, but got ${describe(statement)}. ${hint}`)
}
