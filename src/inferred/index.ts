// `tusq/inferred`: the types that users never write, but that their compiler has to name when it
// emits the declaration of an exported model or query. scripts/api-report.js keeps the list whole.

export type { QueryErrorFields } from '../common/errors.js'
export type {
  PgliteQueryable,
  PgliteResults,
  PgliteTransaction,
} from '../driver/adapters/pglite/instance.js'
export type { Items } from '../driver/bulk/chunks.js'
export type { BatchResults } from '../driver/runner.js'
export type { Span } from '../driver/tracer.js'
export type { BoundStatement } from '../dsl/cache.js'
export type { ColumnTypes, DeclaredView } from '../dsl/declared.js'
export type {
  ExpectedFilter,
  ExpectedSelection,
  ExpectedSort,
  UseCallback,
} from '../dsl/expected.js'
export type { NoRows, Problem } from '../dsl/plan.js'
export type { RawQuery } from '../dsl/raw.js'
export type { Counted, Nested, ScalarOf } from '../dsl/select/as-value.js'
export type { LockOptions } from '../dsl/select/lock.js'
export type { RowCount } from '../dsl/select/paging.js'
export type {
  AfterRollup,
  Leaves,
  MaybeRolledUp,
  RolledUp,
  WithNullKeys,
} from '../dsl/select/rolled-up.js'
export type {
  ExpectedAggregate,
  GroupAggregates,
  GroupKeys,
  Summary,
  Totals,
} from '../dsl/select/summarize.js'
export type {
  Alike,
  AllOptional,
  AnySource,
  MappedRow,
  Nulled,
  Optional,
  OptionalViews,
  ScopeOf,
  Selected,
  Selection,
  Sources,
  United,
  Unmatched,
  ViewOf,
  Views,
  WholeScope,
} from '../dsl/selection.js'
export type { RecursiveOptions, Walked } from '../dsl/source/recursive.js'
export type { SystemColumns } from '../dsl/source/system-columns.js'
export type { FilteredWrite, Unfiltered } from '../dsl/write/filtered.js'
export type { ConflictClause, InsertInto, UpsertQuery } from '../dsl/write/insert.js'
export type { MergeInto, MergeQuery, WhenMatched, WhenNotMatched } from '../dsl/write/merge.js'
export type { GeneratedValues } from '../dsl/write/overriding.js'
export type { ModelOf, Target, WriteQuery } from '../dsl/write/query.js'
export type { Aggregate, AggregateClauses, WindowFunction } from '../expr/aggregate.js'
export type { CaseBuilder } from '../expr/case.js'
export type { OptionalConditions } from '../expr/conditions.js'
export type { Arguments, FunctionOptions, Parameter, SqlFunction } from '../expr/define.js'
export type { ByKind } from '../expr/expr.js'
export type { FunctionSource, RowsOf, ValueSet } from '../expr/function-source.js'
export type { Summable } from '../expr/functions/aggregate-types.js'
export type {
  Addition,
  At,
  AtPath,
  JsonOf,
  JsonOfType,
  KeyOf,
  NullIf,
  PartOf,
  Path,
  PathIn,
  Present,
  Without,
} from '../expr/json-types.js'
export type { KindsOf, Literal, Mixable, Operand } from '../expr/operand.js'
export type { ArrayExpr } from '../expr/operators/array.js'
export type { BaseExpr, BoolExpr } from '../expr/operators/base.js'
export type { ComparableExpr, Comparand } from '../expr/operators/comparable.js'
export type { JsonbExpr, JsonExpr } from '../expr/operators/json.js'
export type { Quantified } from '../expr/operators/membership.js'
export type { NumberExpr, PlainNumber } from '../expr/operators/number.js'
export type { RangeExpr } from '../expr/operators/range.js'
export type { TextExpr } from '../expr/operators/text.js'
export type { TimeExpr } from '../expr/operators/time.js'
export type { TsvectorExpr } from '../expr/operators/tsvector.js'
export type { VectorExpr } from '../expr/operators/vector.js'
export type { Orderings } from '../expr/ordering.js'
export type { RowExpr } from '../expr/row.js'
export type { Subquery } from '../expr/source.js'
export type { Fragment, NeverFalsy, NullIfAll, NullOf } from '../expr/typed.js'
export type { ColumnBuilder, IdentityOptions, SerialOptions, WriteMode } from '../model/column.js'
export type {
  ForeignKey,
  ModelOptions,
  ReferenceOptions,
  ReferentialAction,
} from '../model/model.js'
export type { ObjectName } from '../model/names.js'
export type { Collation, CollationChoice, CollationOptions } from '../model/objects/collation.js'
export type { DomainOptions } from '../model/objects/domain.js'
export type { CountingOptions, Sequence, SequenceOptions } from '../model/objects/sequence.js'
export type {
  Assignments,
  ColumnValues,
  InMode,
  InsertValues,
  SelectedValues,
  UpdateValues,
} from '../model/shapes.js'
export type { Deferral } from '../model/table/blueprint.js'
export type { BoundValue, PartitionBound } from '../model/table/bounds.js'
export type { TableDefinition } from '../model/table/define.js'
export type { ExclusionKey, IndexKey, KeyOptions, KeyWithOptions } from '../model/table/keys.js'
export type {
  CheckPart,
  ExclusionPart,
  ForeignKeyColumns,
  ForeignKeyPart,
  IndexedPart,
  IndexPart,
  KeyPart,
  OwnColumn,
  RulePart,
  SchemaObject,
  TablePart,
  ValidatedPart,
} from '../model/table/parts.js'
export type { StorageParameters } from '../model/table/scope.js'
export type {
  ArrayOf,
  Checked,
  Common,
  Comparable,
  ElementOf,
  Fitting,
  Holding,
  IntegerKind,
  Mapped,
  MomentKind,
  MultirangeOf,
  NoWiderThan,
  NumberKind,
  OfKind,
  RangeInput,
  RangeOf,
  Scalar,
  Storable,
  WidestKind,
} from '../types/info.js'
export type { AnyType, OptionalType } from '../types/sql-type.js'
export type { SchemaIssue, SchemaResult, StandardSchema } from '../types/standard-schema.js'
export type { JsonPart } from '../validate/body-types.js'
