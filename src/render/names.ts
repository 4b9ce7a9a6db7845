// Picks the names of tables and WITH queries, so that none hides another.
import type { TableRef } from '../ast/expression.js'
import { isValidName } from '../common/quote.js'

/** A table in scope. */
export interface InScope {
  readonly table: TableRef
  /** The alias that it would have had alone. */
  readonly wish: string
  readonly alias: string
  /** Tells its alias from the others that were wished for the same. */
  readonly number: number
  /** What goes before the names of its columns. */
  readonly qualifier: string
  readonly position: number
  readonly outer: InScope | undefined
}

const KEYS = ['table', 'wish', 'alias'] as const
type Key = (typeof KEYS)[number]

/** Up to this many tables, a search is faster than an index. */
const FEW = 8

/** A quoted name with a number after it, unless that is 1. */
function numbered(name: string, number: number): string {
  if (number === 1) return name
  const suffixed = `${name.slice(1, -1)}_${number}`
  return isValidName(suffixed) ? `"${suffixed}"` : `"t_${number}"`
}

/** The tables in scope, as a stack. */
export class Tables {
  #innermost: InScope | undefined
  /** The last of the first few tables. Those after it are in the index, innermost last. */
  #unindexed: InScope | undefined
  #index: Record<Key, Map<unknown, InScope[]>> | undefined

  get count(): number {
    return this.#innermost ? this.#innermost.position + 1 : 0
  }

  /** Brings a table into scope, under an alias that hides no other. */
  enter(table: TableRef): void {
    const wish = table.preferredAlias
    const outer = this.#innermost
    let number = 1
    let alias = wish
    if (outer) {
      number += this.#findBy('wish', wish)?.number ?? 0
      alias = numbered(wish, number)
      while (this.#findBy('alias', alias)) alias = numbered(wish, ++number)
    }

    const position = this.count
    const entry = { table, wish, alias, number, qualifier: `${alias}.`, position, outer }
    this.#innermost = entry
    if (position < FEW) this.#unindexed = entry
    else for (const key of KEYS) this.#indexed(key, entry[key]).push(entry)
  }

  /** Takes tables out of scope, until so many are left. */
  leaveUntil(count: number): void {
    for (let entry = this.#innermost; entry && entry.position >= count; entry = entry.outer) {
      this.#innermost = entry.outer
      if (entry.position < FEW) this.#unindexed = entry.outer
      else for (const key of KEYS) this.#indexed(key, entry[key]).pop()
    }
  }

  find(table: TableRef): InScope | undefined {
    if (this.#index) return this.#findBy('table', table)
    let found = this.#innermost
    while (found && found.table !== table) found = found.outer
    return found
  }

  #findBy(key: Key, value: unknown): InScope | undefined {
    let found = this.#index?.[key].get(value)?.at(-1) ?? this.#unindexed
    while (found && found[key] !== value) found = found.outer
    return found
  }

  #indexed(key: Key, value: unknown): InScope[] {
    this.#index ??= { table: new Map(), wish: new Map(), alias: new Map() }
    const entries = this.#index[key].get(value) ?? []
    this.#index[key].set(value, entries)
    return entries
  }
}

/** The names that a WITH query must avoid, as it would hide the relation. */
export class RelationNames {
  /** Most statements have no WITH query, so the set is made only on demand. */
  readonly #recent: string[] = []
  #taken: Set<string> | undefined

  add(name: string): void {
    this.#recent.push(name)
  }

  freeName(preferred: string): string {
    this.#taken ??= new Set()
    for (const name of this.#recent.splice(0)) this.#taken.add(name)
    let number = 1
    while (this.#taken.has(numbered(preferred, number))) number++
    return numbered(preferred, number)
  }
}
