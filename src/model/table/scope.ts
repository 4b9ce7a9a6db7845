// Checks what a table's definition passes to the builder, and turns it into a blueprint's data.
import type { Node } from '../../ast/expression.js'
import { BuildError } from '../../common/errors.js'
import { describe, isRecord } from '../../common/js-values.js'
import { quoteLiteral } from '../../common/quote.js'
import { toRequiredFilter } from '../../expr/conditions.js'
import { Fragment, Typed } from '../../expr/typed.js'
import type { ModelInfo } from '../info.js'
import type { QualifiedName } from '../names.js'
import type { CollationChoice } from '../objects/collation.js'
import type { Settings } from './blueprint.js'

/** The model whose table is being defined, and the way to SQL text, which this layer lacks. */
export interface Scope {
  readonly model: ModelInfo
  sqlOf(node: Node): string
  collationOf(choice: CollationChoice): QualifiedName
}

/** The SQL name of the model's column, if that is all that the node is. */
export function columnIn(model: ModelInfo, node: Node): string | undefined {
  if (node.kind !== 'column' || node.table !== model.ownTable) return undefined
  return model.columns.find(column => column.quotedName === node.name)?.name
}

export function columnName(model: ModelInfo, column: unknown, owner: string): string {
  const name = column instanceof Typed ? columnIn(model, column.node) : undefined
  if (name !== undefined) return name
  const given = column instanceof Typed ? 'another expression' : describe(column)
  throw new BuildError(`${owner} takes columns of ${model.table.name}, but got ${given}.`)
}

export function columnNames(
  model: ModelInfo,
  columns: readonly unknown[],
  owner: string,
): string[] {
  return nonEmpty(columns, owner).map(column => columnName(model, column, owner))
}

export function nonEmpty<Item>(items: readonly Item[], owner: string): readonly Item[] {
  if (items.length > 0) return items
  throw new BuildError(`${owner} needs at least one column or value.`)
}

export function conditionNode(conditions: unknown, owner: string): Node {
  return conditions instanceof Fragment ? conditions.node : toRequiredFilter(conditions, owner)
}

export function checkText(text: unknown, owner: string): string {
  if (typeof text !== 'string') {
    throw new BuildError(`${owner} takes a string, but got ${describe(text)}.`)
  }
  quoteLiteral(text)
  return text
}

/** Storage parameters by their SQL names, such as `{ fillfactor: 70 }`. */
export type StorageParameters = Readonly<Record<string, string | number | boolean>>

export function settingsOf(parameters: StorageParameters, owner: string): Settings {
  if (!isRecord(parameters)) {
    throw new BuildError(`${owner} takes an object such as { fillfactor: 70 }.`)
  }
  const entries = Object.entries(parameters).map(([name, value]) => {
    if (!/^[a-z_][a-z\d_]*(?:\.[a-z\d_]+)?$/.test(name)) {
      throw new BuildError(
        `${JSON.stringify(name)} cannot be a parameter of ${owner}. Write it as SQL does, ` +
          'as in pages_per_range.',
      )
    }
    const isPrintable = typeof value === 'number' || typeof value === 'boolean'
    return [name, isPrintable ? `${value}` : checkText(value, `The parameter ${name}`)]
  })
  return Object.fromEntries(entries)
}
