// The steps for the indexes and constraints of tables that exist, in the forms that do not block.
import { groupBy } from '../../../common/group-by.js'
import { quoteName } from '../../../common/quote.js'
import { words } from '../../ddl/clauses.js'
import { changesPlace, columnPairs, type Pair, pairsOf } from '../impact.js'
import { byKey, byName, isSameList, keyOf, sibling } from '../names.js'
import type { Part, Reference, Table } from '../shapes.js'
import { dependsOnData, type Stage } from '../steps.js'
import { hasSameIndex } from '../target/parts.js'
import { alterTable, commentChange, type Writing, wrapped } from './writing.js'

function createIndex(table: Table, part: Part, how: 'CONCURRENTLY' | false): string {
  const definition = part.kind === 'index' ? part.definition.sql : `${part.index?.definition}`
  const kind = part.index?.isUnique ? 'UNIQUE INDEX' : 'INDEX'
  const head = words('CREATE', kind, how, quoteName(part.name))
  return wrapped(head, `ON ${table.sql} ${definition.replace(/^USING btree /, '')}`)
}

/** The plain form, which holds its lock while it reads the table. */
export function createPart(table: Table, part: Part, isValid = part.isValid): string[] {
  if (part.kind === 'index') return [createIndex(table, part, false)]
  const head = `ALTER TABLE ${table.sql} ADD CONSTRAINT ${quoteName(part.name)}`
  return [wrapped(head, words(part.definition.sql, !isValid && 'NOT VALID'))]
}

export function partComment(table: Table, part: Part, before: string | null): string[] {
  const subject =
    part.kind === 'index'
      ? `INDEX ${sibling(table, part.name).sql}`
      : `CONSTRAINT ${quoteName(part.name)} ON ${table.sql}`
  return commentChange(subject, before, part.comment)
}

function isKeyFor({ index }: Part, { keys }: Reference): boolean {
  return Boolean(index?.key && isSameList(index.key.toSorted(), keys.toSorted()))
}

/** What a table has been told about the index that this one succeeds. */
function rolesOf(table: Table, part: Part, former: Part | undefined): string[] {
  const name = quoteName(part.name)
  const mayIdentify = part.index?.key && former?.index?.isReplicaIdentity
  return [
    ...(former?.index?.isClustered && part.index?.definition.startsWith('USING btree')
      ? alterTable(table, `CLUSTER ON ${name}`)
      : []),
    ...(mayIdentify ? alterTable(table, `REPLICA IDENTITY USING INDEX ${name}`) : []),
  ]
}

export class PartWriter {
  readonly #writing: Writing
  readonly #tables: ReadonlyMap<string, Table>
  readonly #partitions: ReadonlyMap<string, Table[]>
  readonly #references: ReadonlyMap<string, Reference[]>
  /** The keys that are not there until after the main file. */
  readonly #lateKeys = new Set<Part>()

  constructor(writing: Writing) {
    const { tables } = writing.target
    this.#writing = writing
    this.#tables = byKey(tables)
    this.#partitions = groupBy(tables, ({ bound, parents: [parent] }) =>
      bound && parent ? keyOf(parent) : '',
    )
    const references = tables.flatMap(table => table.parts.flatMap(part => part.reference ?? []))
    this.#references = groupBy(references, reference => keyOf(reference.table))
  }

  /** All but the foreign keys that it gets, which have to know when the keys of all tables come. */
  write(pair: Pair<Table>): void {
    const { impact, steps } = this.#writing
    const { before, after } = pair
    const staying = this.#staying(pair)
    const continued = new Set([...staying.map(one => one.before), ...impact.adopted.values()])
    const departing = before.parts.filter(part => !part.isInherited && !continued.has(part))
    for (const part of departing) this.#drop(pair, part)
    for (const { before: old, after: part } of staying) {
      if (part.isValid && !old.isValid) this.#validate(pair, part, 'validate')
      steps.add('parts', partComment(after, part, old.comment))
    }
    for (const part of this.#arriving(pair)) {
      if (part.kind === 'check') this.#addUnvalidated(pair, part, 'parts', 'validate')
      else if (part.index) this.#addIndexed(pair, part, departing)
    }
  }

  writeForeignKeys(pair: Pair<Table>): void {
    for (const part of this.#arriving(pair).filter(one => one.kind === 'foreign key')) {
      const isToNew = !part.reference || this.#tables.get(keyOf(part.reference.table))?.id === null
      if (this.isLate(part)) this.#addUnvalidated(pair, part, 'late foreign keys', 'validate late')
      else this.#addUnvalidated(pair, part, isToNew ? 'link tables' : 'foreign keys', 'validate')
    }
  }

  /** For a new table, which by then is no longer new. */
  addLateForeignKey(table: Table, part: Part): void {
    const pair = { before: { ...table, columns: [] }, after: table }
    this.#addUnvalidated(pair, part, 'late foreign keys', 'validate late')
  }

  /** Whether a foreign key has to wait for the key that it points to, or for a rival to go. */
  isLate({ id, reference }: Part): boolean {
    if (this.#writing.impact.lingering.has(`${id}`)) return true
    const keys = reference && this.#tables.get(keyOf(reference.table))?.parts
    return Boolean(
      keys?.some(key => reference && this.#lateKeys.has(key) && isKeyFor(key, reference)),
    )
  }

  #staying({ before, after }: Pair<Table>): Pair<Part>[] {
    const { impact } = this.#writing
    return pairsOf(before.parts, after.parts).filter(({ before: part }) => {
      return !impact.isStale(part) && !impact.lingering.has(`${part.id}`)
    })
  }

  #arriving(pair: Pair<Table>): Part[] {
    const { impact } = this.#writing
    const staying = new Set(this.#staying(pair).map(one => one.after))
    return pair.after.parts.filter(part => {
      return !part.isInherited && !staying.has(part) && !impact.isStale(part, impact.lost)
    })
  }

  #drop(pair: Pair<Table>, part: Part): void {
    const { impact, steps, movedAside, wanted } = this.#writing
    const table = pair.after
    const name = movedAside.get(part.id) ?? part.name
    const isLate = impact.lingering.has(`${part.id}`)
    const dropConstraint = alterTable(table, `DROP CONSTRAINT ${quoteName(name)}`)
    if (part.kind === 'foreign key') {
      steps.add(isLate ? 'drop late foreign keys' : 'drop foreign keys', dropConstraint)
      return
    }
    const isNameWanted = wanted.has({ schema: table.schema, name }) && !table.parts.includes(part)
    const isHarmless = !isNameWanted && !columnPairs(pair).some(column => impact.isRetyped(column))
    const goesWithColumn = part.columns.some(column => impact.dropsColumn(table, column))
    if (goesWithColumn && isHarmless && impact.swapped.size === 0) return

    const index = sibling(table, name).sql
    const isReferred = this.#references
      .get(keyOf(table))
      ?.some(reference => isKeyFor(part, reference))
    if (isLate && part.kind === 'index' && !isReferred) {
      steps.add('drop indexes', `DROP INDEX CONCURRENTLY ${index}`)
      return
    }
    const early = part.kind === 'primary key' || part.kind === 'unique' ? 'drop keys' : 'drop parts'
    steps.add(
      isLate ? 'drop late keys' : early,
      part.kind === 'index' ? `DROP INDEX ${index}` : dropConstraint,
    )
  }

  /** Columns that are new and empty cannot break a key. */
  #warnings({ before, after }: Pair<Table>, part: Part): string[] {
    const [existing, columns] = [byName(before.columns), byName(after.columns)]
    const isEmpty = (name: string): boolean => {
      const column = columns.get(name)
      return !existing.has(name) && !column?.default && !column?.generated && !column?.identity
    }
    const skipsNulls = part.kind !== 'check' && !part.definition.text.includes('NULLS NOT DISTINCT')
    const isHarmless = part.kind === 'index' && !part.index?.isUnique
    if (isHarmless || (skipsNulls && part.columns.length > 0 && part.columns.every(isEmpty)))
      return []
    const failure = part.index
      ? `two rows of ${after.name} conflict in`
      : `a row of ${after.name} breaks`
    return [dependsOnData(`${failure} ${part.name}`)]
  }

  #validate(pair: Pair<Table>, part: Part, stage: Stage): void {
    const statement = alterTable(pair.after, `VALIDATE CONSTRAINT ${quoteName(part.name)}`)
    this.#writing.steps.add(stage, statement, { warnings: this.#warnings(pair, part) })
  }

  /** Adds a check or a foreign key as NOT VALID, which takes a moment, and validates it later. */
  #addUnvalidated(pair: Pair<Table>, part: Part, stage: Stage, validation: Stage): void {
    const { steps } = this.#writing
    const table = pair.after
    const comment = partComment(table, part, null)
    // PostgreSQL 15 has no such foreign key on a partitioned table.
    const isAtOnce =
      (part.kind === 'foreign key' && table.partitionKey) ||
      / NOT ENFORCED$/.test(part.definition.text)
    if (isAtOnce) {
      steps.add(stage, [...createPart(table, part), ...comment], {
        warnings: this.#warnings(pair, part),
      })
      return
    }
    steps.add(stage, [...createPart(table, part, false), ...comment])
    if (part.isValid) this.#validate(pair, part, validation)
  }

  #addIndexed(pair: Pair<Table>, part: Part, departing: readonly Part[]): void {
    const { impact, steps, names } = this.#writing
    const table = pair.after
    const former = departing.find(
      old => old.id === part.id || old.name === part.name || hasSameIndex(old, part),
    )
    const finish = [...partComment(table, part, null), ...rolesOf(table, part, former)]
    const warnings = this.#warnings(pair, part)

    // Between an early drop and a later build, rows could come in that the key is there to refuse.
    const closesGap =
      part.index?.isUnique &&
      former?.index?.isUnique &&
      impact.isStale(former) &&
      !impact.isStale(former, impact.lost)
    const canAttach =
      part.kind === 'index' ||
      (part.kind !== 'exclusion' && part.index?.definition.startsWith('USING btree'))
    const isEntangled =
      changesPlace(pair) ||
      (table.partitionKey && (departing.some(old => old.index) || !part.nameOn))
    const isAfterRival = departing.some(
      old =>
        old.kind === part.kind && old.kind === 'primary key' && impact.lingering.has(`${old.id}`),
    )
    if (!impact.adopted.has(part) && (closesGap || !canAttach || isEntangled)) {
      if (isAfterRival) this.#lateKeys.add(part)
      const stage = isAfterRival
        ? 'late keys'
        : part.kind === 'primary key' || part.kind === 'unique'
          ? 'keys'
          : 'parts'
      steps.add(stage, [...createPart(table, part), ...finish], { warnings })
      return
    }

    this.#lateKeys.add(part)
    if (table.partitionKey) {
      for (const leaf of this.#leaves(table)) {
        const name = names.take(leaf.schema, `${part.nameOn?.(leaf.name)}`)
        this.#build(leaf, { ...part, name }, warnings)
      }
      const reason =
        'It takes over the indexes that the partitions have, and builds any that is missing.'
      steps.add('late keys', createPart(table, part), { reason })
    } else {
      this.#build(table, part, warnings)
    }
    steps.add('late keys', finish)
  }

  #build(table: Table, part: Part, warnings: readonly string[]): void {
    const { impact, steps } = this.#writing
    const adopted = impact.adopted.get(part)
    if (!adopted) steps.add('build indexes', createIndex(table, part, 'CONCURRENTLY'), { warnings })
    if (part.kind === 'index') return
    const name = quoteName(part.name)
    const deferral = / (DEFERRABLE(?: INITIALLY DEFERRED)?)$/.exec(part.definition.text)?.[1]
    const action = words(
      'ADD CONSTRAINT',
      name,
      part.kind.toUpperCase(),
      'USING INDEX',
      name,
      deferral,
    )
    steps.add(
      'late keys',
      commentChange(`INDEX ${sibling(table, part.name).sql}`, adopted?.comment ?? null, null),
    )
    steps.add('late keys', alterTable(table, action))
  }

  #leaves(table: Table): Table[] {
    const partitions = this.#partitions.get(keyOf(table)) ?? []
    return partitions.flatMap(partition =>
      partition.partitionKey ? this.#leaves(partition) : partition,
    )
  }
}
