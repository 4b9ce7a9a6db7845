// What a database holds, as plain data. SQL text is as the server prints it, so a name has its
// schema only where the search path would not find it. An id is an OID.
import type { ReferentialAction } from '../../model/model.js'

export interface CatalogName {
  readonly schema: string
  readonly name: string
  /** Whether the search path finds it without its schema. */
  readonly isVisible: boolean
}

export interface CatalogObject extends CatalogName {
  readonly id: string
  /** A partition, or what belongs to an extension or to PostgreSQL itself. */
  readonly isInternal: boolean
  readonly comment: string | null
}

/** A collation or an operator class. */
export interface CatalogChoice extends CatalogName {
  readonly sql: string
}

export interface CatalogType extends CatalogObject {
  /** `composite` is one that was made on its own; the row type of a table is `other`. */
  readonly kind: 'enum' | 'domain' | 'composite' | 'other'
  /** Of an array. */
  readonly element: string | null
  /** Of an enum. */
  readonly labels: string[] | null
  /** Of a composite. */
  readonly fields: { name: string; typeSql: string }[] | null
  /** Of a domain, as is all that follows. */
  readonly base: string | null
  readonly baseSql: string | null
  readonly modifier: number
  readonly dimensions: number
  readonly collation: CatalogChoice | null
  readonly isNotNull: boolean
  readonly default: string | null
  readonly checks: CatalogCheck[] | null
}

export interface CatalogSequence extends CatalogObject {
  readonly typeSql: string
  readonly start: string
  readonly increment: string
  readonly min: string
  readonly max: string
  readonly cache: string
  readonly cycles: boolean
  /** The column that takes it along when it is dropped. */
  readonly owner: { table: string; column: string; isIdentity: boolean } | null
}

export interface CatalogColumn {
  readonly name: string
  readonly type: string
  readonly modifier: number
  readonly dimensions: number
  /** As SQL writes it. */
  readonly typeSql: string
  /** Only if it is not that of its type. */
  readonly collation: CatalogChoice | null
  readonly isNotNull: boolean
  /** That of its own `NOT NULL`, which has one from PostgreSQL 18. */
  readonly notNullName: string | null
  readonly identity: 'always' | 'by default' | null
  readonly isGenerated: boolean
  /** Generated, but not stored. */
  readonly isVirtual: boolean
  /** The default, or what generates it. */
  readonly expression: string | null
  /** The ids of the sequences that `expression` draws from. */
  readonly sequences: string[]
  readonly isInherited: boolean
  readonly comment: string | null
}

export interface CatalogIndexPart {
  /** Null for an expression. */
  readonly column: string | null
  /** The quoted column, or the expression in a form that `CREATE INDEX` takes. */
  readonly sql: string
  /** Only if it is not that of the column, or for an expression not the database's. */
  readonly collation: CatalogChoice | null
  /** Only if it is not the default one, or has options. */
  readonly operatorClass: CatalogChoice | null
  /** That of its operator class, even of the default one. */
  readonly className: string
  /** Those of the operator class, as `name=value`. */
  readonly options: string[]
  readonly isDescending: boolean
  readonly nullsFirst: boolean
}

export interface CatalogIndex {
  readonly id: string
  readonly name: string
  readonly method: string
  readonly isUnique: boolean
  readonly nullsNotDistinct: boolean
  readonly parts: CatalogIndexPart[]
  readonly include: string[]
  /** The storage parameters, as `name=value`. */
  readonly options: string[]
  readonly where: string | null
  /** All that follows the table in `CREATE INDEX`, from `USING`. */
  readonly definition: string
  /** Every column that it uses, in the table's order. */
  readonly columns: string[]
  readonly isValid: boolean
  readonly isInherited: boolean
  readonly isClustered: boolean
  readonly isReplicaIdentity: boolean
  readonly comment: string | null
}

interface ConstraintBase {
  readonly id: string
  readonly name: string
  /** All that follows its name in SQL, but for `NOT VALID`. */
  readonly definition: string
  /** A key's columns in its order, or those that a check uses. */
  readonly columns: string[]
  readonly isDeferrable: boolean
  readonly isDeferred: boolean
  readonly isValid: boolean
  readonly isInherited: boolean
  readonly comment: string | null
}

export interface CatalogCheck extends ConstraintBase {
  readonly kind: 'check'
  readonly expression: string
  readonly isNoInherit: boolean
}

/** A constraint that an index enforces. */
export interface CatalogKey extends ConstraintBase {
  readonly kind: 'primary key' | 'unique' | 'exclusion'
  readonly index: CatalogIndex
  /** Of an exclusion constraint: one for each part of the index. */
  readonly operators: string[]
}

export interface CatalogForeignKey extends ConstraintBase {
  readonly kind: 'foreign key'
  /** The id of the table that it points to. */
  readonly table: string
  readonly target: CatalogName
  readonly keys: string[]
  /** The id of the target's index that it rests on. */
  readonly targetIndex: string
  readonly onDelete: ReferentialAction
  readonly onUpdate: ReferentialAction
  /** The list in `ON DELETE SET NULL (...)`, if it has one. */
  readonly setColumns: string[]
  readonly isMatchFull: boolean
}

export interface CatalogTable extends CatalogObject {
  /** A materialized one too. */
  readonly isView: boolean
  readonly isForeign: boolean
  readonly isUnlogged: boolean
  /** The storage parameters, as `name=value` or `toast.name=value`. */
  readonly storage: string[]
  readonly hasRowSecurity: boolean
  /** What follows `PARTITION BY`. */
  readonly partitionKey: string | null
  /** Of a partition: `FOR VALUES ...` or `DEFAULT`. */
  readonly partitionBound: string | null
  /** The ids of the tables that it inherits from, or of the one that it is a partition of. */
  readonly parents: string[]
  readonly columns: readonly CatalogColumn[]
  /** The primary key, unique and exclusion constraints, by name, as are the next three. */
  readonly keyConstraints: CatalogKey[]
  readonly checks: CatalogCheck[]
  /** Those that enforce no constraint. */
  readonly indexes: CatalogIndex[]
  /** By their columns first. */
  readonly foreignKeys: CatalogForeignKey[]
}

export interface CatalogCollation extends CatalogObject {
  readonly provider: 'libc' | 'icu' | 'builtin'
  readonly locale: string
  readonly isDeterministic: boolean
}

export interface RawCatalog {
  readonly schemas: string[]
  readonly extensions: { name: string; schema: string }[]
  /** Only those that users made. */
  readonly collations: CatalogCollation[]
  readonly types: CatalogType[]
  readonly sequences: CatalogSequence[]
  readonly tables: CatalogTable[]
}

/** A column whose type has been followed through domains and arrays. */
export interface LiveColumn extends Omit<CatalogColumn, 'type'> {
  /** The column as it was declared, without the default and the `NOT NULL` of its domains. */
  readonly own: CatalogColumn
  /** Neither a domain nor an array. */
  readonly base: CatalogType
  /** The domains on the way to `base`. */
  readonly domains: readonly CatalogType[]
  /** The numbers in `varchar(20)` or `numeric(5,2)`. */
  readonly sizes: readonly number[]
  /** The sequence of an identity or a serial column. */
  readonly sequence: CatalogSequence | null
  /** Whether its default is the next value of a sequence that it owns. */
  readonly isSerial: boolean
}

export interface LiveTable extends Omit<CatalogTable, 'columns'> {
  readonly columns: readonly LiveColumn[]
}

export interface Catalog extends Omit<RawCatalog, 'tables'> {
  readonly tables: LiveTable[]
}
