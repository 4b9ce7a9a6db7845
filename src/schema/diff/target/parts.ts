// The indexes and constraints that a table or a domain is to have. Names follow history, so they
// are matched by definition.
import type { Answers } from '../answers.js'
import { isSameList, keyOf, pathTo } from '../names.js'
import type { Named, Part } from '../shapes.js'

export interface PartRules {
  readonly owner: Named
  readonly isWhole: boolean
  /** Whether it has to go with a column or a table that is dropped. */
  isDoomed(part: Part): boolean
  /** Whether it points to a table that stays and has no model. */
  isBeyondModels(part: Part): boolean
}

type Likeness = (declared: Part, actual: Part) => boolean

export function isEqual(declared: Part, actual: Part): boolean {
  return (
    declared.kind === actual.kind &&
    declared.definition.text === actual.definition.text &&
    declared.index?.isUnique === actual.index?.isUnique
  )
}

function hasSameKey(a: Part, b: Part): boolean {
  return Boolean(a.index?.key && b.index?.key && isSameList(a.index.key, b.index.key))
}

/** Whether they agree in all that a model of only columns and keys can say. */
function isAlike(declared: Part, actual: Part): boolean {
  const [a, b] = [declared.reference, actual.reference]
  if (!a || !b) {
    const isPrimary = (part: Part): boolean => part.kind === 'primary key'
    return hasSameKey(declared, actual) && isPrimary(declared) === isPrimary(actual)
  }
  return (
    isSameList(declared.columns, actual.columns) &&
    keyOf(a.table) === keyOf(b.table) &&
    isSameList(a.keys, b.keys) &&
    a.actions === b.actions
  )
}

export function hasSameIndex(a: Part, b: Part): boolean {
  return Boolean(
    a.index?.isUnique && b.index?.isUnique && a.index.definition === b.index.definition,
  )
}

/** Whether the one is the other, changed, so that to drop the old one needs no asking. */
function replaces(declared: Part, actual: Part): boolean {
  if (declared.name === actual.name || hasSameIndex(declared, actual)) return true
  if (declared.kind !== actual.kind) return false
  const isSameReference = declared.reference && isSameList(declared.columns, actual.columns)
  return declared.kind === 'primary key' || Boolean(isSameReference) || isEqual(declared, actual)
}

function match(declared: readonly Part[], free: Set<Part>, isWhole: boolean): Map<Part, Part> {
  const isSame: Likeness = (a, b) => isEqual(a, b) && (a.isValid || !b.isValid)
  const passes: Likeness[] = isWhole
    ? [(a, b) => a.name === b.name && isSame(a, b), isSame]
    : [isSame, isAlike]
  const matches = new Map<Part, Part>()
  for (const fits of passes) {
    for (const part of declared.filter(one => !matches.has(one))) {
      const found = [...free].find(actual => fits(part, actual))
      if (!found) continue
      matches.set(part, found)
      free.delete(found)
    }
  }
  return matches
}

function continued(declared: Part, actual: Part, isWhole: boolean): Part {
  if (!isWhole) return actual
  const { id, index, columns, reference } = actual
  return { ...declared, id, index, columns, reference, name: declared.name || actual.name }
}

export function targetParts(
  declared: readonly Part[],
  actual: readonly Part[],
  rules: PartRules,
  answers: Answers,
): Part[] {
  const { owner, isWhole } = rules
  const inherited = actual.filter(part => part.isInherited)
  const free = new Set(actual.filter(part => !part.isInherited))
  const own = declared.filter(part => !inherited.some(other => other.name === part.name))
  const matches = match(own, free, isWhole)

  // The server makes one index for a column that is marked both as the primary key and as unique.
  const isRepeat = (part: Part): boolean =>
    !isWhole &&
    part.kind === 'unique' &&
    own.some((other, index) => {
      const comesFirst = other.kind === 'primary key' || index < own.indexOf(part)
      return comesFirst && hasSameKey(part, other)
    })
  const added = own.filter(part => !matches.has(part) && !isRepeat(part))

  const cannotBeDeclared = (part: Part): boolean =>
    ['check', 'exclusion', 'index'].includes(part.kind) ||
    (part.kind === 'unique' && own.some(other => hasSameKey(part, other)))
  const kept = [...free].filter(part => {
    if (!isWhole && cannotBeDeclared(part)) return true
    if (rules.isDoomed(part) || added.some(other => replaces(other, part))) return false
    const kind = part.kind === 'unique' || part.kind === 'exclusion' ? 'constraint' : part.kind
    return rules.isBeyondModels(part) || !answers.drops(kind, pathTo(owner, part.name))
  })

  const gone = [...free].filter(part => !kept.includes(part))
  const parts = own.flatMap(part => {
    const found = matches.get(part)
    if (found) return continued(part, found, isWhole)
    if (!added.includes(part)) return []
    const index = gone.findIndex(other => replaces(part, other))
    const [former] = index < 0 ? [] : gone.splice(index, 1)
    return { ...part, name: part.name || (former?.name ?? '') }
  })
  return [...parts, ...kept, ...inherited]
}
