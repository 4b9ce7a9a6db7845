// The SQL for the pieces of a table, whether it is new or not.
import { quoteLiteral, quoteName } from '../../../common/quote.js'
import { countingSql, words } from '../../ddl/clauses.js'
import { keyOf, sibling } from '../names.js'
import type { Column, Named, Part, Sequence } from '../shapes.js'

const LINE_WIDTH = 100

/** On one line if they fit, and otherwise each on its own. */
function wrapped(...pieces: string[]): string {
  const line = pieces.join(' ')
  return line.length <= LINE_WIDTH ? line : pieces.join('\n  ')
}

/** One statement, so that several actions that rewrite the table do it once. */
export function alterTable(table: Pick<Named, 'sql'>, ...actions: string[]): string[] {
  if (actions.length === 0) return []
  const head = `ALTER TABLE ${table.sql}`
  const list = actions.join(',\n  ')
  return [actions.length > 1 ? `${head}\n  ${list}` : wrapped(head, list)]
}

export function alterColumn({ name }: Column, action: string): string {
  return `ALTER COLUMN ${quoteName(name)} ${action}`
}

export function commentChange(
  subject: string,
  before: string | null,
  after: string | null,
): string[] {
  if (before === after) return []
  return [`COMMENT ON ${subject} IS ${after === null ? 'NULL' : quoteLiteral(after)}`]
}

export function columnComment(
  table: Named,
  column: Column,
  before: string | null = null,
): string[] {
  return commentChange(`COLUMN ${table.sql}.${quoteName(column.name)}`, before, column.comment)
}

export function partComment(table: Named, part: Part, before: string | null = null): string[] {
  const subject =
    part.kind === 'index'
      ? `INDEX ${sibling(table, part.name).sql}`
      : `CONSTRAINT ${quoteName(part.name)} ON ${table.sql}`
  return commentChange(subject, before, part.comment)
}

/** The server's name for a type, in the short form that people write. */
export function shortType(typeSql: string): string {
  return typeSql
    .replace(/^character varying(?=$|[([])/, 'varchar')
    .replace(/^character(?=\()/, 'char')
    .replace(/^(timestamp|time)(\(\d\))? with time zone/, '$1tz$2')
    .replace(/^(timestamp|time)(\(\d\))? without time zone/, '$1$2')
}

export function collate(collation: string | null): string | false {
  return collation !== null && `COLLATE ${collation}`
}

export function hasUsualName({ name }: Sequence, table: Named, column: Column): boolean {
  return name === `${table.name}_${column.name}_seq`
}

export function identitySql(table: Named, column: Column): string | false {
  const { identity, sequence } = column
  if (!identity || !sequence) return false
  const name = !hasUsualName(sequence, table, column) && `SEQUENCE NAME ${sequence.sql}`
  const options = words(name, countingSql(sequence.counting))
  return words(`GENERATED ${identity.toUpperCase()} AS IDENTITY`, options && `(${options})`)
}

/** `serials` has the word, such as `bigserial`, for each sequence that its column is to make. */
export function columnSql(
  table: Named,
  column: Column,
  serials: ReadonlyMap<string, string>,
): string {
  const { name, sequence, identity, generated, notNullName } = column
  const serial = sequence && !identity ? serials.get(keyOf(sequence)) : undefined
  const storage = column.isVirtual ? 'VIRTUAL' : 'STORED'
  return words(
    quoteName(name),
    serial ?? shortType(column.type.typeSql),
    collate(column.collation),
    column.isNotNull && words(notNullName && `CONSTRAINT ${quoteName(notNullName)}`, 'NOT NULL'),
    identitySql(table, column),
    generated !== null && `GENERATED ALWAYS AS (${generated.sql}) ${storage}`,
    !serial && column.default !== null && `DEFAULT ${column.default.sql}`,
  )
}

export function createIndex(table: Named, part: Part, how?: 'CONCURRENTLY'): string {
  const definition = part.kind === 'index' ? part.definition.sql : `${part.index?.definition}`
  const head = words('CREATE', part.index?.isUnique && 'UNIQUE', 'INDEX', how, quoteName(part.name))
  return wrapped(head, `ON ${table.sql} ${definition.replace(/^USING btree /, '')}`)
}

/** The plain form, with its comment. If it is to be valid, it reads the table under its lock. */
export function createPart(table: Named, part: Part, isValid = part.isValid): string[] {
  const head = `ALTER TABLE ${table.sql} ADD CONSTRAINT ${quoteName(part.name)}`
  const creation =
    part.kind === 'index'
      ? createIndex(table, part)
      : wrapped(head, words(part.definition.sql, !isValid && 'NOT VALID'))
  return [creation, ...partComment(table, part)]
}

export function dropConstraint(table: Named, name: string): string[] {
  return alterTable(table, `DROP CONSTRAINT ${quoteName(name)}`)
}
