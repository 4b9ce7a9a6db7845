import type { Node, ParameterNode, TableRef } from '../ast/expression.js'
import type { Cte, SelfRelation } from '../ast/statement.js'
import { BuildError } from '../errors.js'
import { isValidName } from '../quote.js'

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

/** A table in scope, linked to those that came into scope before it. */
interface InScope {
  readonly table: TableRef
  readonly alias: string
  /** Tells its alias from the others that were wished for the same. */
  readonly number: number
  /** What goes before the names of its columns. */
  readonly qualifier: string
  readonly position: number
  readonly outer: InScope | undefined
}

/** Beyond the position of any table. Unlike infinity, it fits the engine's fast integers. */
export const NO_TABLE = 2 ** 29

/** A quoted name with a number after it, unless that is 1. */
function numbered(name: string, number: number): string {
  if (number === 1) return name
  const suffixed = `${name.slice(1, -1)}_${number}`
  return isValidName(suffixed) ? `"${suffixed}"` : `"t_${number}"`
}

function findInScope(
  innermost: InScope | undefined,
  isIt: (entry: InScope) => boolean,
): InScope | undefined {
  let found = innermost
  while (found && !isIt(found)) found = found.outer
  return found
}

/** The state of one rendering. */
export class Context {
  readonly parameters: ParameterNode[] = []
  isReadOnly = true
  depth = 0
  schema: string | undefined = undefined

  /** Whether values are written as literals, and columns without their table. */
  isInline = false
  shared: readonly SharedExpression[] | undefined = undefined

  /** The innermost of the tables in scope. */
  scope: InScope | undefined = undefined
  /** The outermost table that a column has referred to, which tells if a query is correlated. */
  outermostUsed = NO_TABLE

  /** Absent until a statement that can carry a WITH clause has begun. */
  hoisted: HoistedCte[] | undefined = undefined
  hasLocalCte = false
  /** Names that a WITH query must avoid, as it would hide the table. */
  readonly relationNames: string[] = []
  /** The recursive WITH queries whose bodies are being rendered. */
  selves: Map<SelfRelation, string> | undefined = undefined

  get tableCount(): number {
    return this.scope ? this.scope.position + 1 : 0
  }

  /** Brings a table into scope, under an alias that hides no other. To leave, restore `scope`. */
  enter(table: TableRef): void {
    const outer = this.scope
    const wish = table.preferredAlias
    let number = (findInScope(outer, entry => entry.table.preferredAlias === wish)?.number ?? 0) + 1
    let alias = numbered(wish, number)
    while (findInScope(outer, entry => entry.alias === alias)) alias = numbered(wish, ++number)
    this.scope = { table, alias, number, qualifier: `${alias}.`, position: this.tableCount, outer }
  }

  find(table: TableRef, subject = table.preferredAlias): InScope {
    let found = this.scope
    while (found && found.table !== table) found = found.outer
    if (!found) {
      throw new BuildError(
        `${subject} belongs to a table that is not in scope here. ` +
          "Use the columns that this statement's callbacks are given.",
      )
    }
    if (found.position < this.outermostUsed) this.outermostUsed = found.position
    return found
  }

  /** A name for a WITH query that hides no table. */
  freeName(preferred: string): string {
    let number = 1
    while (this.relationNames.includes(numbered(preferred, number))) number++
    return numbered(preferred, number)
  }
}
