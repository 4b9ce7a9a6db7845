// The order of a plan's statements, and which of them can share a file.
import { groupBy } from '../../common/group-by.js'

/** The files of a plan, each with its stages in order. A file with no statement is left out. */
const PHASES = [
  /** A new label can be used only after it has been committed. */
  { phase: 'labels', stages: ['labels'] },
  /** What is in the way goes, the tables change, and what went comes back. */
  {
    phase: 'main',
    stages: [
      'prepare',
      'drop foreign keys',
      'drop parts',
      'drop views',
      'drop keys',
      'drop generated',
      'drop tables',
      'drop functions',
      'rename parts',
      'types',
      'restore functions',
      'columns',
      'repartition',
      'drop types',
      'keys',
      'restore views',
      'parts',
      'foreign keys',
      'tables',
      'link tables',
    ],
  },
  { phase: 'indexes', stages: ['build indexes'] },
  /** Alone, as a lock taken earlier in its transaction would be held all through the scan. */
  { phase: 'validate', stages: ['validate'] },
  /** What waited for an index or for a validated check. */
  {
    phase: 'constraints',
    stages: [
      'set not null',
      'drop late foreign keys',
      'drop late keys',
      'late keys',
      'late foreign keys',
    ],
  },
  { phase: 'validate_keys', stages: ['validate late'] },
  { phase: 'drop_indexes', stages: ['drop indexes'] },
] as const

export type Phase = (typeof PHASES)[number]['phase']
export type Stage = (typeof PHASES)[number]['stages'][number]

export interface Remarks {
  /** Why the statement is there, where that is not plain. */
  readonly reason?: string | undefined
  /** What to know before it runs. These are also shown on the terminal. */
  readonly warnings?: readonly string[] | undefined
}

export interface Step extends Remarks {
  readonly sql: string
  readonly stage: Stage
}

export interface PlannedFile {
  readonly phase: Phase
  readonly steps: readonly Step[]
}

/** A transaction holds a lock on all that it makes, and a server has room for only so many. */
export const TABLES_AT_ONCE = 250

function createsTable({ stage, sql }: Step): boolean {
  return stage === 'tables' && /^CREATE (?:UNLOGGED )?TABLE /.test(sql)
}

function inPortions(steps: readonly Step[]): Step[][] {
  let tables = 0
  const portions = groupBy(steps, step => {
    if (createsTable(step)) tables++
    return Math.floor(Math.max(tables - 1, 0) / TABLES_AT_ONCE)
  })
  return [...portions.values()]
}

export class Steps {
  readonly #stages = new Map<Stage, Step[]>()

  /** The remarks go with the first of the statements. */
  add(stage: Stage, statements: string | readonly string[], remarks: Remarks = {}): void {
    const steps = this.#stages.get(stage) ?? []
    this.#stages.set(stage, steps)
    for (const [index, sql] of [statements].flat().entries()) {
      steps.push({ sql, stage, ...(index === 0 && remarks) })
    }
  }

  files(tidy: (sql: string) => string): PlannedFile[] {
    return PHASES.flatMap(({ phase, stages }) => {
      const steps = stages.flatMap(stage => this.#stages.get(stage) ?? [])
      const tidied = steps.map(step => ({ ...step, sql: tidy(step.sql) }))
      return inPortions(tidied).map(portion => ({ phase, steps: portion }))
    })
  }
}

export function dependsOnData(failure: string): string {
  return `Depends on the data: it fails if ${failure}.`
}
