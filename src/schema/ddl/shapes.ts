// All that a set of models declares, as plain data.
import type { QualifiedName } from '../../model/names.js'
import type {
  BoundBlueprint,
  CheckBlueprint,
  ForeignKeyBlueprint,
  IndexBlueprint,
  RawConstraintBlueprint,
  TableSettings,
} from '../../model/table/blueprint.js'

export interface ObjectBlueprint extends QualifiedName {
  readonly comment?: string | undefined
}

export interface EnumBlueprint extends ObjectBlueprint {
  readonly labels: readonly string[]
}

export interface DomainBlueprint extends ObjectBlueprint {
  readonly type: string
  readonly collation: QualifiedName | undefined
  readonly default: string | undefined
  readonly isNotNull: boolean
  readonly checks: readonly CheckBlueprint[]
}

export interface CollationBlueprint extends ObjectBlueprint {
  readonly provider: 'icu' | 'libc' | 'builtin'
  readonly locale: string
  readonly isDeterministic: boolean
}

export type IntegerType = 'int2' | 'int4' | 'int8'

/** How a sequence counts. What is absent is as PostgreSQL has it. */
export interface Counting {
  readonly start?: bigint | undefined
  readonly increment?: bigint | undefined
  readonly min?: bigint | undefined
  readonly max?: bigint | undefined
  readonly cache?: bigint | undefined
  readonly cycle?: boolean | undefined
}

export interface SequenceBlueprint extends ObjectBlueprint, Counting {
  readonly type: IntegerType
  readonly ownedBy?: { readonly table: QualifiedName; readonly column: string } | undefined
}

export interface IdentityBlueprint extends Counting {
  readonly mode: 'always' | 'by default'
  /** That of its sequence, unless it is left to the server. */
  readonly name: string | undefined
}

export interface ColumnBlueprint {
  readonly name: string
  readonly type: string
  readonly collation: QualifiedName | undefined
  /** False where only its domain refuses null. */
  readonly isNotNull: boolean
  readonly notNullName?: string | undefined
  readonly default: string | undefined
  /** A bare `.default()`: the database fills it in, in some way that the model does not say. */
  readonly hasUnknownDefault: boolean
  readonly generated: string | undefined
  readonly isVirtual: boolean
  readonly identity: IdentityBlueprint | undefined
  /** Of a serial column. It is among the blueprint's sequences too, and `default` draws from it. */
  readonly serial: SequenceBlueprint | undefined
  readonly comment: string | undefined
}

export type ConstraintBlueprint = IndexBlueprint | CheckBlueprint | RawConstraintBlueprint

/** What a table and a partition have in common. */
export interface RelationBlueprint extends QualifiedName, TableSettings {
  /** All but the foreign keys. */
  readonly constraints: readonly ConstraintBlueprint[]
  readonly foreignKeys: readonly ForeignKeyBlueprint[]
  readonly indexes: readonly IndexBlueprint[]
  readonly partitions: readonly PartitionBlueprint[]
}

/** It lists only what it does not get from its parent. */
export interface PartitionBlueprint extends RelationBlueprint {
  readonly bound: BoundBlueprint
}

export interface TableBlueprint extends RelationBlueprint {
  /** Whether its model has a `defineTable`, so that what it does not declare should not exist. */
  readonly isWhole: boolean
  readonly columns: readonly ColumnBlueprint[]
}

export interface Blueprint {
  /** The schema of each is where to create it. */
  readonly extensions: readonly QualifiedName[]
  readonly collations: readonly CollationBlueprint[]
  readonly enums: readonly EnumBlueprint[]
  /** Not those of identity columns. */
  readonly sequences: readonly SequenceBlueprint[]
  /** Each after those that it builds on. */
  readonly domains: readonly DomainBlueprint[]
  /** No views. */
  readonly tables: readonly TableBlueprint[]
}
