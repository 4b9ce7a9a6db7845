import { quoteLiteral } from '../../../common/quote.js'
import type { Answers } from '../answers.js'
import type { Impact } from '../impact.js'
import type { TakenNames } from '../names.js'
import type { Named, Schema } from '../shapes.js'
import type { Steps } from '../steps.js'
import type { Surroundings } from '../surroundings.js'

/** What is at hand while the steps are written. */
export interface Writing {
  readonly actual: Schema
  readonly target: Schema
  readonly impact: Impact
  readonly surroundings: Surroundings
  readonly answers: Answers
  readonly steps: Steps
  /** Takes the quotes off the names that need none. */
  tidy(sql: string): string
  /** The names of the target. */
  readonly wanted: TakenNames
  /** Those of both sides, from which a passing name is taken. */
  readonly names: TakenNames
  /** By their ids, the passing names of what had to give its name up before it goes. */
  readonly movedAside: Map<string | null, string>
}

const LINE_WIDTH = 100

/** On one line if they fit, and otherwise each on its own. */
export function wrapped(...pieces: string[]): string {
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

export function commentChange(
  subject: string,
  before: string | null,
  after: string | null,
): string[] {
  if (before === after) return []
  return [`COMMENT ON ${subject} IS ${after === null ? 'NULL' : quoteLiteral(after)}`]
}

/** The server's name for a type, in the short form that people write. */
export function shortType(typeSql: string): string {
  return typeSql
    .replace(/^character varying(?=$|[([])/, 'varchar')
    .replace(/^character(?=\()/, 'char')
    .replace(/^(timestamp|time)(\(\d\))? with time zone/, '$1tz$2')
    .replace(/^(timestamp|time)(\(\d\))? without time zone/, '$1$2')
}

export function collation(sql: string | null): string | false {
  return sql !== null && `COLLATE ${sql}`
}
