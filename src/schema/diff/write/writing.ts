import type { Answers } from '../answers.js'
import type { Family } from '../family.js'
import type { Impact } from '../impact.js'
import type { TakenNames } from '../names.js'
import type { Schema, Table } from '../shapes.js'
import type { Steps } from '../steps.js'
import type { Surroundings } from '../surroundings.js'

/** What is at hand while the steps are written. */
export interface Writing {
  readonly actual: Schema
  readonly target: Schema
  /** The target's tables. */
  readonly family: Family
  readonly impact: Impact
  readonly surroundings: Surroundings
  readonly answers: Answers
  readonly steps: Steps
  /** The word, such as `bigserial`, for each new sequence that its column makes, by its key. */
  readonly serials: ReadonlyMap<string, string>
  /** The names of the target. */
  readonly wanted: TakenNames
  /** Those of both sides, beside which a passing name is found. */
  readonly names: TakenNames
  /** By their ids, the passing names of what has to give its name up before it goes. */
  readonly movedAside: Map<string | null, string>
  /** Takes the quotes off the names that need none. */
  tidy(sql: string): string
}

/** For a step that blocks. The proof sees that only where a table has partitions to work on. */
export function unseenBlocking(table: Table, { family }: Writing): string[] {
  if (!table.partitionKey || family.descendants(table).length > 0) return []
  return [
    `This blocks ${table.name} while it works through the partitions that no migration makes.`,
  ]
}
