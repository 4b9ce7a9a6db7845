import type { Node, ParameterNode, TableRef } from '../ast/expression.js'
import type { Cte, ListColumn, Relation, SelfRelation, StatementNode } from '../ast/statement.js'
import { BuildError } from '../common/errors.js'
import { Execution } from './execution.js'
import { type InScope, RelationNames, Tables } from './names.js'

/** An expression that must have the same text wherever it appears, as a GROUP BY key must. */
export interface SharedExpression {
  readonly node: Node
  text: string | undefined
}

/** A WITH query that goes to the top of the statement. */
export interface HoistedCte {
  readonly cte: Cte
  readonly schema: string | undefined
  name: string
}

/** Beyond the position of any table. Unlike infinity, it fits the engine's fast integers. */
export const NO_TABLE = 2 ** 29

/** Statements hold expressions, and expressions hold these again. The way back up is handed in. */
export interface OuterRenderers {
  statement(node: StatementNode, context: Context): string
  relation(relation: Relation, context: Context): string
}

/** The state of one rendering. */
export class Context {
  readonly parameters: ParameterNode[] = []
  isReadOnly = true
  depth = 0
  schema: string | undefined

  /** Whether values are written as literals, and columns without their table. */
  isInline = false
  shared: readonly SharedExpression[] | undefined

  /** Whether an aggregate's own arguments are being rendered. */
  isInAggregate = false
  /** The calls of set-returning functions in the select so far. */
  sets: Node[] | undefined

  readonly tables = new Tables()
  /** The outermost table that a column has referred to, which tells if a query is correlated. */
  outermostUsed = NO_TABLE

  /** Absent until a statement that can carry a WITH clause has begun. */
  hoisted: HoistedCte[] | undefined
  /** The same, by their query, which has one entry for each schema that it is used with. */
  hoistedByCte: Map<Cte, HoistedCte[]> | undefined
  hasLocalCte = false
  /** Whether that clause may be `WITH RECURSIVE`, which MERGE does not have. */
  takesRecursive = true
  readonly relationNames = new RelationNames()
  /** The recursive WITH queries whose bodies are being rendered. */
  selves: Map<SelfRelation, string> | undefined

  /** The columns that lists of rows have to send once more, in another encoding. */
  recoded: Map<TableRef, ListColumn[]> | undefined
  /** Whether one of the WITH queries writes. */
  hasWritingCte = false

  constructor(
    private readonly outer: OuterRenderers,
    readonly execution = new Execution(true),
  ) {}

  /** A statement inside this one, without parentheses. */
  renderSubquery(node: StatementNode): string {
    return this.outer.statement(node, this)
  }

  renderRelation(relation: Relation): string {
    return this.outer.relation(relation, this)
  }

  find(table: TableRef, subject = table.preferredAlias): InScope {
    const found = this.tables.find(table)
    if (!found) {
      throw new BuildError(
        `${subject} belongs to a table that is not in scope here. ` +
          "Use the columns that this statement's callbacks are given.",
      )
    }
    if (found.position < this.outermostUsed) this.outermostUsed = found.position
    return found
  }
}
