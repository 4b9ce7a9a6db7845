// Expression nodes. Every name in a node is already quoted, and every keyword is tusq's own.
import type { AnyType } from '../types/sql-type.js'
import type { Deferred } from './deferred.js'
import type { ListColumn, Relation, SelectNode, StatementNode } from './statement.js'

/**
 * One appearance of a table in a statement. Columns point to it by identity, and the renderer
 * picks its alias, so two appearances of one table can never be confused.
 */
export class TableRef {
  constructor(
    readonly preferredAlias: string,
    /** What it is an appearance of, where a column may have to be followed to its origin. */
    readonly relation?: Relation,
  ) {}
}

export interface ColumnNode {
  readonly kind: 'column'
  readonly table: TableRef
  readonly name: string
  /** How errors speak of the column. */
  readonly label: string
}

/** A bound value. It is encoded when it is built, so that a later mutation cannot change it. */
export interface ValueNode {
  readonly kind: 'value'
  readonly type: AnyType
  readonly value: unknown
  readonly text: string | null
  readonly needsCast: boolean
  /** Set if it is written into the SQL, escaped, and not bound. */
  readonly isLiteral?: boolean
  /** Set for a literal that was given no type, and so takes that of its place. */
  readonly isUntyped?: boolean
}

/** A parameter of a cached statement. */
export interface PlaceholderNode {
  readonly kind: 'placeholder'
  readonly type: AnyType
  readonly name: string
  /** The cached statement that declared it. */
  readonly owner: symbol
  readonly needsCast: boolean
  /** Set where a null would silently match nothing. */
  readonly refusesNull: boolean
  /** Whether its argument is a composite, which needs a cast where other values have none. */
  readonly isComposite: boolean
  /** What its uses ask of each argument. They add to the list while the statement is built. */
  readonly checks: ValueCheck[]
}

/** Throws if a value, which was encoded as this type, will not do where it is used. */
export type ValueCheck = (given: Pick<ValueNode, 'type' | 'value' | 'text'>) => void

/** A column of a list of rows, sent once more in another encoding. */
export interface RecodedNode {
  readonly kind: 'recoded'
  readonly table: TableRef
  readonly column: ListColumn
}

/** A string that is part of the statement's structure, such as a JSON key. */
export interface LiteralNode {
  readonly kind: 'literal'
  readonly text: string
}

/** Fixed SQL, such as `DEFAULT` or `*`. */
export interface KeywordNode {
  readonly kind: 'keyword'
  readonly sql: string
}

export interface BinaryNode {
  readonly kind: 'binary'
  readonly operator: string
  readonly left: Node
  readonly right: Node
}

export interface LogicalNode {
  readonly kind: 'logical'
  readonly operator: 'AND' | 'OR'
  readonly operands: readonly Node[]
}

export interface PrefixNode {
  readonly kind: 'prefix'
  readonly operator: 'NOT' | '-'
  readonly operand: Node
}

export interface BetweenNode {
  readonly kind: 'between'
  readonly operator: 'BETWEEN' | 'NOT BETWEEN'
  readonly operand: Node
  readonly low: Node
  readonly high: Node
}

/** A function call, or anything else of that form: `ANY(...)`, `ROLLUP(...)`, a bare list. */
export interface CallNode {
  readonly kind: 'call'
  readonly name: string
  readonly args: readonly Node[]
  /** Set if it changes something, or depends on the session that did, so that no replica will do. */
  readonly hasEffect?: boolean | undefined
  /** Set if it gives any number of rows. */
  readonly returnsSet?: boolean
}

/** A call of an aggregate or a window function. */
export interface AggregateNode {
  readonly kind: 'aggregate'
  readonly name: string
  readonly args: readonly Node[]
  /** The type of its value, where that can be any. DISTINCT has to compare it. */
  readonly valueType?: AnyType | undefined
  /** Set if it is null only over no rows, which a group never is. */
  readonly hasValueInGroup?: boolean
  readonly isDistinct?: boolean
  readonly orderBy?: readonly OrderNode[]
  readonly withinGroup?: OrderNode
  readonly filter?: Node | undefined
  readonly over?: WindowNode
}

export interface WindowNode {
  readonly partitionBy: readonly Node[]
  readonly orderBy: readonly OrderNode[]
  readonly frame: FrameNode | undefined
}

export interface FrameNode {
  readonly unit: string
  readonly start: FrameBoundNode
  readonly end: FrameBoundNode
  readonly exclude: string | undefined
}

export interface FrameBoundNode {
  readonly offset?: Node
  readonly keyword: string
}

export interface OrderNode {
  readonly node: Node
  readonly type: AnyType
  readonly isNullable: boolean
  readonly direction: 'ASC' | 'DESC' | undefined
  readonly nulls: 'FIRST' | 'LAST' | undefined
}

export interface CastNode {
  readonly kind: 'cast'
  readonly operand: Node
  readonly type: AnyType
  /** Only a cast that the user asked for may cut a value to a length or a precision. */
  readonly keepsModifier: boolean
}

export interface CaseNode {
  readonly kind: 'case'
  readonly branches: readonly { readonly when: Node; readonly result: Node }[]
  readonly otherwise: Node | undefined
}

export interface ArrayNode {
  readonly kind: 'array'
  readonly items: readonly Node[]
}

export interface SubscriptNode {
  readonly kind: 'subscript'
  readonly operand: Node
  readonly index: Node
}

export interface SubqueryNode {
  readonly kind: 'subquery'
  readonly prefix: '' | 'EXISTS ' | 'NOT EXISTS ' | 'ANY ' | 'ALL ' | 'ARRAY'
  readonly query: StatementNode
}

/** A query's rows as one JSON value: as arrays of text for our decoder, or as ready objects. */
export interface NestedNode {
  readonly kind: 'nested'
  readonly query: SelectNode
  readonly isList: boolean
  readonly format: 'cells' | 'objects'
}

/** A table's name, spliced into raw SQL. */
export interface RelationNode {
  readonly kind: 'relation'
  readonly relation: Relation
}

/** The user's own SQL: `pieces` with a node between each two. */
export interface RawNode {
  readonly kind: 'raw'
  readonly pieces: readonly string[]
  readonly nodes: readonly Node[]
}

export type ParameterNode = ValueNode | PlaceholderNode

export type Node =
  | ColumnNode
  | ParameterNode
  | RecodedNode
  | Deferred<Node>
  | LiteralNode
  | KeywordNode
  | BinaryNode
  | LogicalNode
  | PrefixNode
  | BetweenNode
  | CallNode
  | AggregateNode
  | CastNode
  | CaseNode
  | ArrayNode
  | SubscriptNode
  | SubqueryNode
  | NestedNode
  | RelationNode
  | RawNode
