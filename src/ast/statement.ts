// Statement nodes. Every name in a node is already quoted.
import type { AnyType } from '../types/sql-type.js'
import type { Deferred } from './deferred.js'
import type { Node, OrderNode, RawNode, TableRef, ValueNode } from './expression.js'
import type { Projection } from './projection.js'

export interface TableRelation {
  readonly kind: 'table'
  readonly schema: string | undefined
  readonly name: string
  /** Whether tables that inherit from it are left out. */
  readonly isOnly?: boolean
  readonly sample?: { readonly method: Node; readonly seed: Node | undefined }
}

/** One column of a list of rows, with all its values in one array. */
export interface ListColumn {
  readonly quotedName: string
  readonly type: AnyType
  readonly array: ValueNode
  /** A column of a table whose type the array takes, where the type's name may not be found. */
  readonly typedAs?: Node | undefined
}

export interface SubqueryRelation {
  readonly kind: 'subquery'
  readonly query: StatementNode
  readonly columns: readonly string[]
  /** Set if the query unnests these. */
  readonly list?: readonly ListColumn[]
}

export interface FunctionRelation {
  readonly kind: 'function'
  readonly call: Node
  readonly hasOrdinality: boolean
  readonly columns: readonly string[]
  /** The columns' types, for a function that returns bare records. */
  readonly types?: readonly AnyType[] | undefined
}

/** A WITH query. The renderer adds its definition to the statement that uses it. */
export interface Cte {
  readonly kind: 'cte'
  readonly name: string
  readonly columns: readonly string[]
  readonly query: StatementNode
  readonly isMaterialized: boolean | undefined
  /** Set if it is recursive: what its own body refers to it by. */
  readonly self: SelfRelation | undefined
  /** Its SEARCH and CYCLE clauses, and the columns that those add. */
  readonly walk?: { readonly sql: string; readonly columns: readonly string[] }
}

export interface SelfRelation {
  readonly kind: 'self'
}

export type Relation = TableRelation | SubqueryRelation | FunctionRelation | Cte | SelfRelation

export type JoinType = 'JOIN' | 'LEFT JOIN' | 'RIGHT JOIN' | 'FULL JOIN' | 'CROSS JOIN'

export interface FromItem {
  readonly relation: Relation
  readonly table: TableRef
  /** Absent for an item that follows a comma, or comes first. */
  readonly join: JoinType | undefined
  readonly isLateral: boolean
  readonly on: Node | undefined
}

/** What every statement that a builder makes can carry. */
export interface CommonClauses {
  /** WITH queries that run although nothing reads them. */
  readonly ctes: readonly Cte[]
  /** The schema of the tables and enums that name none. */
  readonly schema: string | undefined
}

export interface Lock {
  readonly strength: string
  readonly of: readonly TableRef[]
  readonly wait: 'NOWAIT' | 'SKIP LOCKED' | undefined
}

export interface SelectNode extends CommonClauses {
  readonly kind: 'select'
  /** A list is DISTINCT ON. */
  readonly distinct: boolean | readonly Node[]
  readonly projection: Projection
  readonly from: readonly FromItem[]
  readonly where: Node | undefined
  readonly groupBy: readonly Node[]
  readonly having: Node | undefined
  readonly orderBy: readonly OrderNode[]
  readonly limit: Node | undefined
  readonly withTies: boolean
  readonly offset: Node | undefined
  readonly locks: readonly Lock[]
  /** The keys of GROUP BY and DISTINCT ON with their types. They tell its rows apart. */
  readonly rowKeys: readonly OrderNode[]
  /** Set if `where` was called with no condition, as when all the optional ones were absent. */
  readonly hadEmptyFilter: boolean
  /** The keys and aggregates of `summarize`, of which the clauses after it are made. */
  readonly summary: Projection | undefined
}

export interface SetOperationNode {
  readonly kind: 'setOperation'
  readonly operator: string
  /** The operands before `operands`, in a long chain. Adding one copies only the latest few. */
  readonly earlier?: SetOperationNode | undefined
  readonly operands: readonly SelectNode[]
}

export interface ValuesNode {
  readonly kind: 'values'
  readonly rows: readonly (readonly Node[])[]
}

export interface Assignment {
  readonly column: string
  readonly value: Node
}

/** What every statement that writes to a table has. */
export interface WriteClauses extends CommonClauses {
  readonly target: FromItem
  readonly returning: Projection | undefined
}

export interface InsertedRows {
  readonly columns: readonly string[]
  /** Absent for DEFAULT VALUES. */
  readonly query: ValuesNode | SelectNode | undefined
}

export interface OnConflict {
  readonly excluded: TableRef
  readonly constraint: string | undefined
  readonly keys: readonly Node[]
  /** The predicate of a partial index. */
  readonly keysWhere: Node | undefined
  /** Absent for DO NOTHING. */
  readonly assignments: readonly Assignment[] | undefined
  readonly where: Node | undefined
}

export interface InsertNode extends WriteClauses {
  readonly kind: 'insert'
  /** Deferred ones come as one part for each statement that they take. */
  readonly rows: InsertedRows | Deferred<readonly InsertedRows[]>
  readonly overridesIdentity: boolean
  readonly onConflict: OnConflict | undefined
}

/** What UPDATE and DELETE share. */
export interface FilteredWriteClauses extends WriteClauses {
  readonly from: readonly FromItem[]
  readonly where: Node | undefined
  readonly isForAllRows: boolean
}

export interface UpdateNode extends FilteredWriteClauses {
  readonly kind: 'update'
  readonly assignments: readonly Assignment[]
}

export interface DeleteNode extends FilteredWriteClauses {
  readonly kind: 'delete'
}

export type MergeAction =
  | { readonly kind: 'update'; readonly assignments: readonly Assignment[] }
  | { readonly kind: 'insert'; readonly rows: InsertedRows }
  | { readonly kind: 'DELETE' | 'DO NOTHING' }

export interface MergeBranch {
  readonly when: 'MATCHED' | 'NOT MATCHED' | 'NOT MATCHED BY SOURCE'
  readonly condition: Node | undefined
  readonly action: MergeAction
}

export interface MergeNode extends WriteClauses {
  readonly kind: 'merge'
  readonly source: FromItem
  readonly on: Node
  readonly branches: readonly MergeBranch[]
}

export type WriteNode = InsertNode | UpdateNode | DeleteNode | MergeNode

export type StatementNode = SelectNode | SetOperationNode | ValuesNode | WriteNode | RawNode
