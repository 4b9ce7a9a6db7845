import { TableRef } from '../../ast/expression.js'
import { fromItem } from '../../ast/nodes.js'
import type { FromItem } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { describe, isRecord } from '../../common/js-values.js'
import { MAX_SOURCES } from '../../common/limits.js'
import { quoteName } from '../../common/quote.js'
import { isSource, type SourceDefinition } from '../../expr/source.js'
import { modelInfo } from '../../model/info.js'
import { nulled, optional } from './view.js'
import { viewsByName } from './views-by-name.js'

/** One source in a statement. */
export interface Entry {
  /** Its key in the scope. Absent for a statement's only source, which is the scope itself. */
  readonly name: string | undefined
  readonly source: SourceDefinition
  readonly table: TableRef
  /** Why its columns may be null: an outer join, or a grouping set. */
  readonly nulledBy: 'join' | 'grouping' | undefined
  readonly view: unknown
}

function entryOf(
  name: string | undefined,
  source: SourceDefinition,
  table: TableRef,
  nulledBy?: Entry['nulledBy'],
): Entry {
  let view = source.open(table)
  if (nulledBy) view = nulledBy === 'join' ? optional(view, table) : nulled(view, undefined)
  return { name, source, table, nulledBy, view }
}

export function withNulls(entry: Entry, nulledBy: Entry['nulledBy']): Entry {
  return entry.nulledBy === 'join'
    ? entry
    : entryOf(entry.name, entry.source, entry.table, nulledBy)
}

function definitionOf(source: unknown): SourceDefinition {
  return typeof source !== 'function' && isSource(source) ? source.toSource() : modelInfo(source)
}

/** The entries for one source, or for an object of sources by name. */
export function entriesOf(from: unknown): Entry[] {
  if (!isRecord(from) || isSource(from)) {
    const source = definitionOf(from)
    return [entryOf(undefined, source, new TableRef(source.alias, source.relation))]
  }
  const names = Object.keys(from)
  if (names.length === 0) throw new BuildError('Expected a source by name, as in { u: User }.')
  return names.map(name => {
    const source = definitionOf(from[name])
    return entryOf(name, source, new TableRef(quoteName(name), source.relation))
  })
}

export function onlyEntry(from: unknown, owner: string): Entry {
  const entries = entriesOf(from)
  if (entries[0] && entries.length === 1) return entries[0]
  throw new BuildError(`${owner} takes one source, as in { u: User }.`)
}

export function itemOf({ source, table }: Entry): FromItem {
  return fromItem(source.relation, table)
}

/** Shared by the builders that stem from one `sql.select`. */
interface Lineage {
  /** How many callbacks are running. */
  depth: number
}

/** The sources that a builder's callbacks can see. */
export class Scope {
  /** What callbacks get. */
  readonly value: unknown
  readonly #lineage: Lineage

  constructor(
    readonly entries: readonly Entry[],
    lineage: Lineage = { depth: 0 },
    summary?: unknown,
  ) {
    this.#lineage = lineage
    const first = entries[0]
    if (summary) {
      this.value = summary
    } else if (first && first.name === undefined) {
      this.value = first.view
    } else {
      this.value = viewsByName(entries)
    }
  }

  /** Whether a builder with this scope is now being used inside a callback of its own lineage. */
  get isInUse(): boolean {
    return this.#lineage.depth > 0
  }

  /** `row` is a second argument, for a callback that takes one. */
  call(callback: unknown, row?: () => unknown): unknown {
    if (typeof callback !== 'function') {
      throw new BuildError(`Expected a callback, as in u => u.id, but got ${describe(callback)}.`)
    }
    this.#lineage.depth++
    try {
      return row && callback.length !== 1 ? callback(this.value, row()) : callback(this.value)
    } finally {
      this.#lineage.depth--
    }
  }

  add(added: readonly Entry[]): Scope {
    const entries = this.entries.toSpliced(this.entries.length, 0, ...added)
    if (entries[0]?.name === undefined || added.some(entry => entry.name === undefined)) {
      throw new BuildError('To use several tables, name each, as in { u: User } and { o: Order }.')
    }
    if (entries.length > MAX_SOURCES) {
      throw new BuildError(`A statement joins at most ${MAX_SOURCES} tables. Split it in two.`)
    }
    const twin = added.find(({ name }) => this.entries.some(entry => entry.name === name))
    if (twin) {
      throw new BuildError(`The name ${twin.name} is taken in this statement. Pick another.`)
    }
    return new Scope(entries, this.#lineage)
  }

  /** The same sources, of which callbacks see only this row. */
  summarized(row: unknown): Scope {
    return new Scope(this.entries, this.#lineage, row)
  }

  withNulls(nulledBy: Entry['nulledBy']): Scope {
    const entries = this.entries.map(entry => withNulls(entry, nulledBy))
    return new Scope(entries, this.#lineage)
  }

  /** The same sources as new appearances of their tables, and which replaces which. */
  renewed(): [Scope, Map<TableRef, TableRef>] {
    const replacements = new Map<TableRef, TableRef>()
    const entries = this.entries.map(({ name, source, table, nulledBy }) => {
      const renewed = new TableRef(table.preferredAlias, source.relation)
      replacements.set(table, renewed)
      return entryOf(name, source, renewed, nulledBy)
    })
    return [new Scope(entries), replacements]
  }
}
