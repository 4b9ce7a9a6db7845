import type { Projection } from '../ast/projection.js'
import type { CommonClauses, Cte, StatementNode } from '../ast/statement.js'
import { BuildError } from '../common/errors.js'
import { describe, isRecord } from '../common/js-values.js'
import { Source } from '../expr/source.js'
import type { Plan } from '../render/executable.js'
import { rowReader } from '../render/reader.js'
import { splitInsertError } from '../render/write.js'

/** Stands in for a type, so that the compiler's error shows the sentence. */
export interface Problem<out Sentence extends string> {
  readonly '~problem': Sentence
}

/** What the compiler shows in place of a row, for a statement that has none. */
export type NoRows = 'This statement returns no rows: add returning() or rows(), or use db.exec'

/** What every builder of a whole statement has. */
export interface Planned {
  toPlan(): Plan
}

export function plan(node: StatementNode, projection: Projection | undefined): Plan {
  return { node, rest: undefined, reader: projection && rowReader(projection.shape) }
}

export function isPlanned(value: unknown): value is Planned {
  return isRecord(value) && typeof value.toPlan === 'function'
}

export function planOf(statement: unknown): Plan {
  if (isPlanned(statement)) return statement.toPlan()
  throw new BuildError(`Expected a finished statement, but got ${describe(statement)}.`)
}

/** The tree of a statement that is to be part of another. */
export function nodeOf(statement: unknown): StatementNode {
  const { node, rest } = planOf(statement)
  if (!rest) return node
  throw splitInsertError()
}

/** A statement's WITH queries, with those of a call to `with` added. */
export function addCtes({ ctes }: CommonClauses, sources: readonly unknown[]): Cte[] {
  const added = sources.map(source => {
    const relation = source instanceof Source ? source.toSource().relation : undefined
    if (relation?.kind === 'cte') return relation
    throw new BuildError(`with takes what sql.with returns, but got ${describe(source)}.`)
  })
  return [...ctes, ...added]
}
