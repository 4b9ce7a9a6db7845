// Each class is marked in a field of its own, so that a bundler can drop those that are not used.
import { recognizeAcrossCopies as recognize } from './copies.js'
import type { ErrorKind } from './sqlstate.js'

/** The base of every error that tusq throws. */
export class TusqError extends Error {
  /** @internal */ static mark = /* @__PURE__ */ recognize(this, 'TusqError')
  override name = 'TusqError'
}

/** A model, a statement or a call was put together wrongly. Nothing was sent. */
export class BuildError extends TusqError {
  /** @internal */ static override mark = /* @__PURE__ */ recognize(this, 'BuildError')
  override name = 'BuildError'
}

/** A value does not fit its SQL type. Nothing was sent. */
export class EncodeError extends TusqError {
  /** @internal */ static override mark = /* @__PURE__ */ recognize(this, 'EncodeError')
  override name = 'EncodeError'
  readonly #value: unknown

  constructor(message: string, value: unknown, options?: ErrorOptions) {
    super(message, options)
    this.#value = value
  }

  /** The refused value. It can be read, but is never printed. */
  get value(): unknown {
    return this.#value
  }
}

/** What the server sent does not fit the declared type. The statement did run. */
export class DecodeError extends TusqError {
  /** @internal */ static override mark = /* @__PURE__ */ recognize(this, 'DecodeError')
  override name = 'DecodeError'
}

/** `db.one` or `db.maybeOne` got another number of rows than it allows. The statement did run. */
export class RowCountError extends TusqError {
  /** @internal */ static override mark = /* @__PURE__ */ recognize(this, 'RowCountError')
  override name = 'RowCountError'

  constructor(
    message: string,
    /** How many rows came. */
    readonly count: number,
    readonly sql: string,
  ) {
    super(message)
  }
}

/** A transaction was misused, or did not commit. */
export class TransactionError extends TusqError {
  /** @internal */ static override mark = /* @__PURE__ */ recognize(this, 'TransactionError')
  override name = 'TransactionError'
}

/** The connection was lost during COMMIT, so the transaction may or may not have committed. */
export class CommitUnknownError extends TransactionError {
  /** @internal */ static override mark = /* @__PURE__ */ recognize(this, 'CommitUnknownError')
  override name = 'CommitUnknownError'
}

/** The database could not be reached, or the connection was lost or closed. */
export class ConnectionError extends TusqError {
  /** @internal */ static override mark = /* @__PURE__ */ recognize(this, 'ConnectionError')
  override name = 'ConnectionError'

  constructor(
    message: string,
    /** An SQLSTATE such as `'28P01'`, or the system's or the driver's code. */
    readonly code: string | undefined,
  ) {
    super(message)
  }
}

/** What a `QueryError` is made of. */
export interface QueryErrorFields {
  readonly code: string
  readonly kind: ErrorKind
  readonly sql: string
  readonly params: readonly unknown[]
  readonly constraint?: string | undefined
  readonly schema?: string | undefined
  readonly table?: string | undefined
  readonly column?: string | undefined
  readonly position?: number | undefined
  readonly hint?: string | undefined
  readonly detail?: string | undefined
  readonly context?: string | undefined
}

/** The server refused a statement, or it was cancelled. */
export class QueryError extends TusqError {
  /** @internal */ static override mark = /* @__PURE__ */ recognize(this, 'QueryError')
  override name = 'QueryError'
  /** The SQLSTATE, such as `'23505'`. */
  readonly code: string
  /** The SQLSTATE's name, such as `'unique_violation'`. */
  readonly kind: ErrorKind
  readonly sql: string
  readonly constraint: string | undefined
  readonly schema: string | undefined
  readonly table: string | undefined
  readonly column: string | undefined
  /** Where in `sql` the server saw the problem, in characters from 1. */
  readonly position: number | undefined
  readonly hint: string | undefined
  readonly #fields: QueryErrorFields

  constructor(message: string, fields: QueryErrorFields, options?: ErrorOptions) {
    super(message, options)
    this.code = fields.code
    this.kind = fields.kind
    this.sql = fields.sql
    this.constraint = fields.constraint
    this.schema = fields.schema
    this.table = fields.table
    this.column = fields.column
    this.position = fields.position
    this.hint = fields.hint
    this.#fields = fields
  }

  /** The statement's parameters. They can be read, but are printed only with `showValues`. */
  get params(): readonly unknown[] {
    return this.#fields.params
  }

  /** The server's detail. It often quotes values, so it is printed only with `showValues`. */
  get detail(): string | undefined {
    return this.#fields.detail
  }

  /** The functions that the server was in. It is printed only with `showValues`. */
  get context(): string | undefined {
    return this.#fields.context
  }
}
