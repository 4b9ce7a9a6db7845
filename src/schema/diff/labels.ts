// New labels of existing enums. They are settled first, as nothing can use one before it is there.
import { quoteLiteral } from '../../common/quote.js'
import type { Blueprint } from '../ddl/shapes.js'
import { keyOf, type SearchPath } from './names.js'
import type { Renames } from './renames.js'

function additions(type: string, before: readonly string[], after: readonly string[]): string[] {
  const existing = new Set(before)
  const lastKept = after.findLastIndex(label => existing.has(label))
  return after.flatMap((label, index) => {
    if (existing.has(label)) return []
    const next =
      index < lastKept ? after.slice(index).find(other => existing.has(other)) : undefined
    const place = next === undefined ? '' : ` BEFORE ${quoteLiteral(next)}`
    return `ALTER TYPE ${type} ADD VALUE ${quoteLiteral(label)}${place}`
  })
}

export interface NewLabels {
  readonly statements: string[]
  /** By the key of their enum. */
  readonly labels: ReadonlyMap<string, readonly string[]>
}

export function newLabels(blueprint: Blueprint, renames: Renames, path: SearchPath): NewLabels {
  const labels = new Map<string, string[]>()
  const statements = blueprint.enums.flatMap(type => {
    const name = path.resolve(type)
    const before = renames.labelsOf(name)
    if (!before) return []
    labels.set(
      keyOf(name),
      type.labels.filter(label => !before.includes(label)),
    )
    return additions(name.sql, before, type.labels)
  })
  return { statements, labels }
}
