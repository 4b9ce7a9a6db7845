// A schema in the one form that is compared, whether it comes from a database or from models.
// In the target of a plan, an `id` is that of the existing object that it continues, or null.
import type { Settings } from '../../model/table/blueprint.js'
import type { Counting, IntegerType } from '../ddl/shapes.js'
import type { ColumnType } from './conversion.js'

export interface Named {
  readonly schema: string
  readonly name: string
  /** As a migration writes it. */
  readonly sql: string
}

export interface Expression {
  /** As the server prints it, which is what is compared. */
  readonly text: string
  /** As its author wrote it, which is what a migration gets. */
  readonly sql: string
}

export interface Sequence extends Named {
  readonly id: string | null
  readonly type: IntegerType
  /** Without the options that are as PostgreSQL would have them. */
  readonly counting: Counting
  readonly owner: { readonly table: Named; readonly column: string } | null
  readonly comment: string | null
}

export interface Column {
  readonly name: string
  readonly type: ColumnType
  readonly collation: string | null
  readonly isNotNull: boolean
  readonly notNullName?: string | undefined
  readonly default: Expression | null
  /** The ids of the sequences that the default draws from. */
  readonly draws: readonly string[]
  readonly generated: Expression | null
  readonly isVirtual: boolean
  readonly identity: 'always' | 'by default' | null
  /** Of an identity or a serial column. */
  readonly sequence: Sequence | null
  readonly isInherited: boolean
  readonly comment: string | null
}

export interface PartIndex {
  readonly id: string | null
  /** What follows the table in `CREATE INDEX`. */
  readonly definition: string
  readonly isUnique: boolean
  /** The columns that it keeps unique, if it is such that a foreign key can rest on it. */
  readonly key: readonly string[] | null
  readonly isClustered: boolean
  readonly isReplicaIdentity: boolean
}

export interface Reference {
  readonly table: Named
  readonly keys: readonly string[]
  /** The `ON DELETE` and `ON UPDATE` actions, which is all that any model can say. */
  readonly actions: string
}

/** An index or a constraint. */
export interface Part {
  readonly id: string | null
  readonly kind: 'primary key' | 'unique' | 'exclusion' | 'check' | 'foreign key' | 'index'
  /** Empty where a model leaves it open. */
  readonly name: string
  /** Of one that a model declares: its usual name on a table. */
  readonly nameOn?: (table: string) => string
  /** What follows a constraint's name, or an index's table. */
  readonly definition: Expression
  readonly columns: readonly string[]
  readonly index: PartIndex | null
  readonly reference: Reference | null
  readonly isValid: boolean
  readonly isInherited: boolean
  readonly comment: string | null
}

export interface Table extends Named {
  readonly id: string | null
  readonly columns: readonly Column[]
  readonly parts: readonly Part[]
  readonly partitionKey: Expression | null
  /** Of a partition, whose one parent is its partitioned table. */
  readonly bound: Expression | null
  readonly parents: readonly Named[]
  readonly isUnlogged: boolean
  readonly storage: Settings
  readonly comment: string | null
}

export interface Enum extends Named {
  readonly id: string | null
  readonly kind: 'enum'
  readonly labels: readonly string[]
  readonly comment: string | null
}

export interface Domain extends Named {
  readonly id: string | null
  readonly kind: 'domain'
  readonly baseSql: string
  /** The type that it is built on, perhaps through an array. */
  readonly builtOn: Pick<Named, 'schema' | 'name'>
  readonly collation: string | null
  readonly isNotNull: boolean
  readonly default: Expression | null
  readonly parts: readonly Part[]
  readonly comment: string | null
}

export type UserType = Enum | Domain

export interface Schema {
  readonly tables: readonly Table[]
  /** Each after the one that it is built on. */
  readonly types: readonly UserType[]
  /** Without those of identity columns. */
  readonly sequences: readonly Sequence[]
}

/** A table as its model declares it. */
export interface DeclaredTable extends Table {
  /** Whether the model speaks for all of it. If not, what it cannot say stays as it is. */
  readonly isWhole: boolean
  /** The columns whose default only the database knows. */
  readonly openDefaults: readonly string[]
}

export interface DeclaredSchema extends Schema {
  readonly tables: readonly DeclaredTable[]
}
