import { BuildError } from '../../common/errors.js'
import { oneOf } from '../../common/option-checks.js'
import { quoteName } from '../../common/quote.js'
import type { ModelInfo } from '../info.js'
import type { ReferentialAction } from '../model.js'
import type { ForeignKeyBlueprint } from './blueprint.js'

const ACTIONS = ['no action', 'restrict', 'cascade', 'set null', 'set default'] as const

export function checkAction(action: unknown, owner: string): ReferentialAction {
  return oneOf(action, ACTIONS, owner)
}

/** Without `keys`, it points to the target's primary key. */
export function foreignKeyTo(
  model: ModelInfo,
  columns: readonly string[],
  target: ModelInfo,
  keys: readonly string[] = target.primaryKey.map(column => column.name),
): ForeignKeyBlueprint {
  const { schema, name } = target.table
  if (keys.length !== columns.length) {
    throw new BuildError(
      `The foreign key (${columns.map(quoteName).join(', ')}) of ${model.table.name} does not ` +
        `match the primary key of ${name}. Name the columns that it points to.`,
    )
  }
  return { kind: 'foreign key', columns, target: { schema, name }, keys }
}
