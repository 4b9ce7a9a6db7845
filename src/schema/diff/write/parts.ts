// The steps for the indexes and constraints of tables that exist, in the forms that do not block.
import { groupBy } from '../../../common/group-by.js'
import { quoteName } from '../../../common/quote.js'
import { byName, isSameList, keyOf, sibling } from '../names.js'
import { changesPlace, columnPairs, isRearranged, type Pair, pairsOf } from '../pairs.js'
import type { Part, Reference, Table } from '../shapes.js'
import { dependsOnData, type Stage } from '../steps.js'
import { alterTable, createPart, dropConstraint, partComment } from './clauses.js'
import { addIndexed, isKey } from './indexes.js'
import { unseenBlocking, type Writing } from './writing.js'

function isKeyFor({ index }: Part, { keys }: Reference): boolean {
  return Boolean(index?.key && isSameList(index.key.toSorted(), keys.toSorted()))
}

function dataWarnings({ before, after }: Pair<Table>, part: Part): string[] {
  if (part.kind === 'index' && !part.index?.isUnique) return []
  // Columns that are new and hold only nulls break no key.
  const [existing, columns] = [byName(before.columns), byName(after.columns)]
  const isEmpty = (name: string): boolean => {
    const column = columns.get(name)
    return !existing.has(name) && !column?.default && !column?.generated && !column?.identity
  }
  const skipsNulls = part.kind !== 'check' && !part.definition.text.includes('NULLS NOT DISTINCT')
  if (skipsNulls && part.columns.length > 0 && part.columns.every(isEmpty)) return []
  const failure = part.index
    ? `two rows of ${after.name} conflict in`
    : `a row of ${after.name} breaks`
  return [dependsOnData(`${failure} ${part.name}`)]
}

export class PartWriter {
  readonly #writing: Writing
  /** By the key of the table that they point to. */
  readonly #references: ReadonlyMap<string, Reference[]>
  /** The keys that are not there until after the main file. */
  readonly #lateKeys = new Set<Part>()

  constructor(writing: Writing) {
    const parts = writing.target.tables.flatMap(table => table.parts)
    const references = parts.flatMap(part => part.reference ?? [])
    this.#references = groupBy(references, reference => keyOf(reference.table))
    this.#writing = writing
  }

  /** All but the foreign keys that it gets, which have to know when the keys of all tables come. */
  write(table: Pair<Table>): void {
    const { impact, steps } = this.#writing
    const staying = this.#staying(table)
    const adopted = table.after.parts.flatMap(part => impact.adopted.get(part) ?? [])
    const continued = new Set([...staying.map(pair => pair.before), ...adopted])
    const isOwn = (part: Part): boolean => !part.isInherited || changesPlace(table)
    const departing = table.before.parts.filter(part => isOwn(part) && !continued.has(part))
    for (const part of departing) this.#drop(table, part)
    for (const { before, after } of staying) {
      if (after.isValid && !before.isValid)
        this.#validate(table, after, isRearranged(table) ? 'parts' : 'validate')
      steps.add('parts', partComment(table.after, after, before.comment))
    }
    for (const part of this.#arriving(table)) {
      if (part.kind === 'check') this.#addAndValidate(table, part, 'parts')
      if (!part.index) continue
      const arrival = { table, part, departing, warnings: dataWarnings(table, part) }
      if (addIndexed(arrival, this.#writing)) this.#lateKeys.add(part)
    }
  }

  writeForeignKeys(table: Pair<Table>): void {
    for (const part of this.#arriving(table).filter(one => one.kind === 'foreign key')) {
      const target = part.reference && this.#writing.family.find(part.reference.table)
      const early = target?.id ? 'foreign keys' : 'link tables'
      this.#addAndValidate(table, part, this.isLate(part) ? 'late foreign keys' : early)
    }
  }

  /** For a new table, which by then is no longer new. */
  addLateForeignKey(after: Table, part: Part): void {
    this.#addAndValidate({ before: { ...after, columns: [] }, after }, part, 'late foreign keys')
  }

  /** Whether a foreign key has to wait for the key that it points to, or for an old one to go. */
  isLate(part: Part): boolean {
    const { impact, family } = this.#writing
    const { reference } = part
    if (!reference) return false
    const keys = family.find(reference.table)?.parts.filter(key => this.#lateKeys.has(key)) ?? []
    const old = impact.existing(reference.table)?.parts.filter(key => impact.lingers(key)) ?? []
    return [...keys, ...old].some(key => isKeyFor(key, reference))
  }

  #staying({ before, after }: Pair<Table>): Pair<Part>[] {
    const { impact } = this.#writing
    return pairsOf(before.parts, after.parts).filter(pair => {
      return !impact.isStale(pair.before) && !impact.lingers(pair.before)
    })
  }

  #arriving(table: Pair<Table>): Part[] {
    const staying = new Set(this.#staying(table).map(pair => pair.after))
    return table.after.parts.filter(part => {
      return !part.isInherited && !staying.has(part) && !this.#writing.impact.isLost(part)
    })
  }

  /** Whether `DROP COLUMN` takes it along, and nothing before that stumbles over it. */
  #goesWithColumn(pair: Pair<Table>, part: Part): boolean {
    const { impact, wanted } = this.#writing
    const table = pair.after
    const isNameWanted = wanted.has(sibling(table, part.name)) && !table.parts.includes(part)
    return (
      part.columns.some(column => impact.dropsColumn(table, column)) &&
      !isNameWanted &&
      impact.swapped.size === 0 &&
      !columnPairs(pair).some(column => impact.isRetyped(column))
    )
  }

  #drop(pair: Pair<Table>, part: Part): void {
    const { impact, steps, movedAside } = this.#writing
    const table = pair.after
    const name = movedAside.get(part.id) ?? part.name
    const isLate = impact.lingers(part)
    if (part.kind === 'foreign key') {
      const isKept = table.parts.some(other => other.id === part.id)
      const warnings =
        isKept && impact.isLost(part) ? [`Drops ${name}, as what it points to goes.`] : []
      steps.add(
        isLate && isKept ? 'drop late foreign keys' : 'drop foreign keys',
        dropConstraint(table, name),
        { warnings },
      )
    } else if (this.#goesWithColumn(pair, part)) {
      return
    } else if (part.kind !== 'index') {
      const early = isKey(part) ? 'drop keys' : 'drop parts'
      steps.add(isLate ? 'drop late keys' : early, dropConstraint(table, name))
    } else {
      // A foreign key that is added while it is still there might come to rest on it.
      const isReferred = this.#references.get(keyOf(table))?.some(one => isKeyFor(part, one))
      const index = sibling(table, name).sql
      if (isLate && !isReferred) steps.add('drop indexes', `DROP INDEX CONCURRENTLY ${index}`)
      else steps.add(isLate ? 'drop late keys' : 'drop parts', `DROP INDEX ${index}`)
    }
  }

  #validate(table: Pair<Table>, part: Part, stage: Stage): void {
    const statement = alterTable(table.after, `VALIDATE CONSTRAINT ${quoteName(part.name)}`)
    this.#writing.steps.add(stage, statement, { warnings: dataWarnings(table, part) })
  }

  /** Adds a check or a foreign key as NOT VALID, which takes a moment, and validates it later. */
  #addAndValidate(table: Pair<Table>, part: Part, stage: Stage): void {
    const { steps, impact } = this.#writing
    const isAtOnce =
      isRearranged(table) ||
      (part.reference !== null && impact.dropsTable(part.reference.table)) ||
      // PostgreSQL 15 has no NOT VALID foreign key on a partitioned table.
      (part.kind === 'foreign key' && table.after.partitionKey !== null) ||
      part.definition.text.endsWith(' NOT ENFORCED')
    if (isAtOnce && part.isValid) {
      const warnings = [...unseenBlocking(table.after, this.#writing), ...dataWarnings(table, part)]
      steps.add(stage, createPart(table.after, part), { warnings })
      return
    }
    steps.add(stage, createPart(table.after, part, false))
    if (part.isValid)
      this.#validate(table, part, stage === 'late foreign keys' ? 'validate late' : 'validate')
  }
}
