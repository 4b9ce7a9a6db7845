import { BuildError } from '../../common/errors.js'
import type { Table } from '../model.js'
import type { TableBuilder } from './builder.js'
import type { TablePart } from './parts.js'

type Parts = (columns: never, table: TableBuilder) => unknown

/** What `defineTable` gives. */
export class TableDefinition {
  declare readonly '~definition': true

  /** @internal */ readonly parts: Parts

  /** @internal */
  constructor(parts: Parts) {
    this.parts = parts
  }
}

/**
 * Declares the rest of a model's table, in a static field: its indexes, constraints and comment.
 * The function runs only for DDL and checks, never for a query.
 * @example
 * class Tag extends Model('tag') {
 *   name = column(pg.text)
 *
 *   static table = defineTable<Tag>((tag, t) => [
 *     t.uniqueIndex(fn.lower(tag.name)),
 *     t.check('tag_has_name', tag.name.ne('')),
 *   ])
 * }
 */
export function defineTable<M extends Table>(
  parts: (columns: M, table: TableBuilder) => readonly TablePart[],
): TableDefinition {
  if (typeof parts === 'function') return new TableDefinition(parts)
  throw new BuildError('defineTable takes a function, such as (o, t) => [t.index(o.userId)].')
}
