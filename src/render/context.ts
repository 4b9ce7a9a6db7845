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

/** Adds a number to a quoted name until it is free. */
export function unusedName(preferred: string, taken: readonly string[]): string {
  let name = preferred
  for (let n = 2; taken.includes(name); n++) {
    const suffixed = `${preferred.slice(1, -1)}_${n}`
    name = isValidName(suffixed) ? `"${suffixed}"` : `"t_${n}"`
  }
  return name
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

  /** The tables in scope, outermost first, and their aliases. */
  readonly tables: TableRef[] = []
  readonly aliases: string[] = []
  /** The outermost table that a column has referred to, which tells if a query is correlated. */
  outermostUsed = Number.POSITIVE_INFINITY

  /** Absent until a statement that can carry a WITH clause has begun. */
  hoisted: HoistedCte[] | undefined = undefined
  hasLocalCte = false
  /** Names that a WITH query must avoid, as it would hide the table. */
  readonly relationNames: string[] = []
  /** The recursive WITH queries whose bodies are being rendered. */
  selves: Map<SelfRelation, string> | undefined = undefined

  /** Brings a table into scope, under an alias that hides no other. */
  enter(table: TableRef): void {
    this.aliases.push(unusedName(table.preferredAlias, this.aliases))
    this.tables.push(table)
  }

  /** Takes tables out of scope until `count` are left. */
  leave(count: number): void {
    while (this.tables.length > count) {
      this.tables.pop()
      this.aliases.pop()
    }
  }

  aliasOf(table: TableRef, subject = table.preferredAlias): string {
    let index = this.tables.length - 1
    while (index >= 0 && this.tables[index] !== table) index--
    const alias = index < 0 ? undefined : this.aliases[index]
    if (alias === undefined) {
      throw new BuildError(
        `${subject} belongs to a table that is not in scope here. ` +
          "Use the columns that this statement's callbacks are given.",
      )
    }
    if (index < this.outermostUsed) this.outermostUsed = index
    return alias
  }
}
