/// <reference lib="es2018.asyncgenerator" preserve="true" />
/// <reference lib="es2022.error" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />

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
} from './common/errors.js'
export type { ErrorKind } from './common/sqlstate.js'
export type { CopyOptions } from './driver/bulk/copy.js'
export type { ExecManyOptions } from './driver/bulk/exec-many.js'
export type { StreamOptions } from './driver/bulk/stream.js'
export type { ListenOptions, Subscription } from './driver/channels.js'
export type { Database } from './driver/database.js'
export type {
  CloseOptions,
  DatabaseOptions,
  Notice,
  QueryEvent,
  RunOptions,
} from './driver/options.js'
export type { Runner, Transaction } from './driver/runner.js'
export type { ExplainOptions, JsonPlan } from './driver/statement/explain.js'
export type { Tracer } from './driver/tracer.js'
export type { TransactionOptions } from './driver/transaction/options.js'
export type { CachedStatement } from './dsl/cache.js'
export type { Raw } from './dsl/raw.js'
export type {
  CursorOptions,
  CursorPage,
  KeysetOptions,
  KeysetPage,
} from './dsl/select/keyset/index.js'
export type { Page } from './dsl/select/paging.js'
export type { SelectQuery } from './dsl/select/query.js'
export type { Row } from './dsl/selection.js'
export { sql } from './dsl/sql.js'
export type { DeleteQuery } from './dsl/write/delete.js'
export type { InsertQuery } from './dsl/write/insert.js'
export type { UpdateQuery } from './dsl/write/update.js'
export type { Conditions } from './expr/conditions.js'
export { and, andOpt, exists, not, opt, or, orOpt } from './expr/conditions.js'
export type { Expr } from './expr/expr.js'
export * as fn from './expr/functions/index.js'
export type { Ordering } from './expr/ordering.js'
export type { Source } from './expr/source.js'
export type { Condition, Typed } from './expr/typed.js'
export type { Window } from './expr/window.js'
// Loads the entry with which a user's compiler names the types that are not here.
export type {} from './inferred/index.js'
export type { AnyColumn } from './model/any-column.js'
export type { Column } from './model/column.js'
export { column } from './model/column.js'
export type { ModelClass, Table } from './model/model.js'
export { Model } from './model/model.js'
export { defineCollation } from './model/objects/collation.js'
export { defineDomain } from './model/objects/domain.js'
export { defineSequence } from './model/objects/sequence.js'
export type { Insert, Update } from './model/shapes.js'
export type { TableBuilder } from './model/table/builder.js'
export { defineTable } from './model/table/define.js'
export type { Query, Rendered, RowOf, Statement } from './render/compiled.js'
export type { EncodedQuery, EncodedStatement } from './render/encoded.js'
export { encode } from './render/encoded.js'
export type {
  ColumnDescription,
  ConstraintDescription,
  IndexDescription,
  IndexPartDescription,
  KeyDescription,
  ModelDescription,
} from './schema/describe.js'
export { describeModel } from './schema/describe.js'
export type { Channel } from './types/channel.js'
export type { Pg, Range, TypeInfo } from './types/info.js'
export * as pg from './types/pg.js'
export type { SqlType } from './types/sql-type.js'
