// The types and sequences that are to exist.
import { groupBy } from '../../../common/group-by.js'
import { type Answers, spellName } from '../answers.js'
import { columnId, defaultId } from '../dependents/graph.js'
import { byId, byKey, byName, keyOf, pathTo } from '../names.js'
import type { Column, DeclaredSchema, Enum, Schema, Sequence, Table, UserType } from '../shapes.js'
import type { Surroundings } from '../surroundings.js'
import { targetParts } from './parts.js'
import { MAX_OFFERS } from './settling.js'

export interface ObjectSettling {
  readonly actual: Schema
  readonly declared: DeclaredSchema
  /** The target's. */
  readonly tables: readonly Table[]
  readonly surroundings: Surroundings
  readonly answers: Answers
}

/** A column that exists, with what it becomes unless it is dropped. */
interface Fate {
  readonly table: Table
  readonly before: Column
  readonly after: Column | undefined
}

/** A partition's columns follow those of its parent. */
function withOwnColumns(tables: readonly Table[]): Table[] {
  return tables.filter(table => !table.bound)
}

function fatesOf({ actual, tables }: ObjectSettling): Fate[] {
  const targets = byId(tables)
  return withOwnColumns(actual.tables).flatMap(table => {
    const columns = byName(targets.get(table.id)?.columns ?? [])
    return table.columns.map(before => ({ table, before, after: columns.get(before.name) }))
  })
}

/** Whether the models speak for all of the schema, so that what they lack is not meant to be. */
function areWhole({ tables }: DeclaredSchema): boolean {
  return tables.every(table => table.isWhole)
}

/** Whether something that stays needs it: a view or a function, say, or a check that is kept. */
function neededTest(
  settling: ObjectSettling,
  fates: readonly Fate[],
): (object: UserType | Sequence) => boolean {
  const { actual, tables, surroundings } = settling
  const { graph, routines, leftAlone } = surroundings
  const staying = new Set<string | null | undefined>(graph.handWritten)
  for (const part of tables.flatMap(table => table.parts)) staying.add(part.id).add(part.index?.id)
  for (const { table, before, after } of fates) {
    const isKept = (which: 'default' | 'generated'): boolean =>
      before[which] !== null && before[which].text === after?.[which]?.text
    if (isKept('default')) staying.add(defaultId(table.id, before.name))
    if (isKept('generated')) staying.add(columnId(table.id, before.name))
  }
  // What is on a table that goes does not stay.
  const targets = byId(tables)
  for (const { id } of actual.tables.filter(table => !targets.has(table.id))) {
    for (const dependent of graph.direct(`${id}`)) staying.delete(dependent)
  }
  return object =>
    leftAlone.has(keyOf(object)) ||
    [...graph.closure([`${object.id}`])].some(id => staying.has(id)) ||
    (routines.naming(object.name).length > 0 && !settling.answers.says('drop', pathTo(object)))
}

/** A declared sequence continues that of its serial column, or else the one of its name. */
export function pairSequences(
  actual: Schema,
  declared: DeclaredSchema,
  users: ReadonlyMap<string, number>,
): Map<string, Sequence> {
  const [tables, numbered] = [byKey(actual.tables), byId(actual.sequences)]
  const columns = declared.tables.flatMap(table => table.columns)
  const serials = byKey(columns.flatMap(column => (!column.identity && column.sequence) || []))
  const shared = byKey(declared.sequences.filter(sequence => !serials.has(keyOf(sequence))))

  const own = new Map<string, Sequence>()
  for (const [key, { schema, owner }] of serials) {
    const table = owner && tables.get(keyOf(owner.table))
    const [id = ''] = table?.columns.find(column => column.name === owner?.column)?.draws ?? []
    const former = numbered.get(id)
    if (former?.schema === schema && users.get(id) === 1 && !shared.has(keyOf(former)))
      own.set(key, former)
  }
  const claimed = new Set(own.values())
  const named = byKey(actual.sequences.filter(sequence => !claimed.has(sequence)))
  return new Map(
    declared.sequences.map(sequence => {
      const key = keyOf(sequence)
      return [key, { ...sequence, id: (own.get(key) ?? named.get(key))?.id ?? null }]
    }),
  )
}

export function targetSequences(paired: readonly Sequence[], settling: ObjectSettling): Sequence[] {
  const { actual, declared, tables, answers } = settling
  const fates = fatesOf(settling)
  const isNeeded = neededTest(settling, fates)
  const continued = byId(paired)
  const drawn = new Set(
    withOwnColumns(tables).flatMap(table => table.columns.flatMap(column => column.draws)),
  )
  const users = groupBy(fates, fate => fate.before.draws[0])
  const columns = new Set(
    tables.flatMap(table => table.columns.map(one => columnId(keyOf(table), one.name))),
  )
  const added = paired.filter(sequence => sequence.id === null)

  const kept = actual.sequences.flatMap(sequence => {
    const { id, owner } = sequence
    if (continued.has(id)) return []
    const losesOwner = owner !== null && !columns.has(columnId(keyOf(owner.table), owner.column))
    const spared = losesOwner ? { ...sequence, owner: null } : sequence
    if (drawn.has(`${id}`) || answers.says('keep', pathTo(sequence))) return spared
    if (losesOwner) return []

    const former = users.get(`${id}`) ?? []
    const heirs = former.flatMap(({ after }) => after ?? [])
    // An identity goes on from where it was.
    if (heirs.some(column => column.identity) && former.length === 1 && owner) return []
    const isInDoubt =
      former.length > 0 || areWhole(declared) || answers.says('drop', pathTo(sequence))
    if (!isInDoubt || isNeeded(sequence)) return spared
    const newNames = (): string[] =>
      added
        .filter(other => heirs.some(column => column.default?.text.includes(other.name)))
        .map(other => answers.spell(pathTo(other)))
    return answers.drops('sequence', pathTo(sequence), newNames) ? [] : spared
  })
  return [...paired, ...kept]
}

function targetLabels(
  declared: Enum,
  actual: Enum,
  { answers, surroundings }: ObjectSettling,
): readonly string[] {
  const labels = [...declared.labels]
  const added = surroundings.newLabels.get(keyOf(declared)) ?? []
  const offers = (): string[] => added.slice(0, MAX_OFFERS).map(spellName)
  for (const [index, label] of actual.labels.entries()) {
    const isKept =
      !declared.labels.includes(label) && !answers.drops('label', pathTo(declared, label), offers)
    if (isKept) labels.splice(labels.indexOf(actual.labels[index - 1] ?? label) + 1, 0, label)
  }
  return labels
}

function continuedType(declared: UserType, actual: UserType, settling: ObjectSettling): UserType {
  const comment = areWhole(settling.declared)
    ? declared.comment
    : (declared.comment ?? actual.comment)
  const type = { ...declared, id: actual.id, comment }
  if (type.kind === 'enum') {
    return actual.kind === 'enum' ? { ...type, labels: targetLabels(type, actual, settling) } : type
  }
  const rules = { owner: type, isWhole: true, isDoomed: () => false, isBeyondModels: () => false }
  const parts = actual.kind === 'domain' ? actual.parts : []
  return { ...type, parts: targetParts(type.parts, parts, rules, settling.answers) }
}

function typesOf({ type }: Column): string[] {
  return [...type.domains, type.base].map(keyOf)
}

export function targetTypes(settling: ObjectSettling): UserType[] {
  const { actual, declared, tables, surroundings, answers } = settling
  const fates = fatesOf(settling)
  const isNeeded = neededTest(settling, fates)
  const [existing, named] = [byKey(actual.types), byKey(declared.types)]
  const used = new Set([
    ...surroundings.usedTypes,
    ...withOwnColumns(tables).flatMap(table => table.columns.flatMap(typesOf)),
    ...declared.types.flatMap(type => (type.kind === 'domain' ? keyOf(type.builtOn) : [])),
  ])
  const users = groupBy(
    fates.flatMap(fate => typesOf(fate.before).map(key => ({ key, after: fate.after }))),
    user => user.key,
  )

  // A domain is decided before the type that it is built on.
  const kept = actual.types.toReversed().filter(type => {
    const key = keyOf(type)
    if (named.has(key)) return false
    const former = users.get(key) ?? []
    const isInDoubt = former.length > 0 || areWhole(declared) || answers.says('drop', pathTo(type))
    const heirs = new Set(former.flatMap(({ after }) => (after ? typesOf(after) : [])))
    const newNames = (): string[] =>
      declared.types
        .filter(other => other.kind === type.kind && !existing.has(keyOf(other)))
        .filter(other => former.length === 0 || heirs.has(keyOf(other)))
        .slice(0, MAX_OFFERS)
        .map(other => answers.spell(pathTo(other)))
    const stays =
      used.has(key) ||
      !isInDoubt ||
      isNeeded(type) ||
      !answers.drops(type.kind, pathTo(type), newNames)
    if (stays && type.kind === 'domain') used.add(keyOf(type.builtOn))
    return stays
  })
  const types = declared.types.map(type => {
    const before = existing.get(keyOf(type))
    return before ? continuedType(type, before, settling) : type
  })
  return [...types, ...kept.toReversed()]
}
