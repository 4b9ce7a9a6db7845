// The types that users write.
export type { Subscription } from './driver/channels.js'
export type { Database } from './driver/database.js'
export type { DatabaseOptions, Notice, QueryEvent, RunOptions } from './driver/options.js'
export type { Runner, Transaction } from './driver/runner.js'
export type { TransactionOptions } from './driver/transaction-options.js'
export type { KeysetPage } from './dsl/select/keyset.js'
export type { Page } from './dsl/select/paging.js'
export { sql } from './dsl/sql.js'
export {
  BuildError,
  CommitUnknownError,
  ConnectionError,
  DecodeError,
  EncodeError,
  QueryError,
  RowCountError,
  TransactionError,
  TusqError,
} from './errors.js'
export { and, exists, not, opt, or } from './expr/conditions.js'
export type { Expr } from './expr/expr.js'
export * as fn from './expr/functions/index.js'
export type { Condition, Typed } from './expr/typed.js'
export type { Window } from './expr/window.js'
export type { Column } from './model/column.js'
export { column } from './model/column.js'
export type { ModelClass, Table } from './model/model.js'
export { Model } from './model/model.js'
export type { Insert, Row, Update } from './model/shapes.js'
export type { Query, Rendered, RowOf, Statement } from './render/compiled.js'
export type { ErrorKind } from './sqlstate.js'
export type { Pg, Range, TypeInfo } from './types/info.js'
export * as pg from './types/pg.js'
export type { SqlType } from './types/sql-type.js'
