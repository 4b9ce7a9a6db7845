// The tables that are to exist: those of the models, and those that are left alone.
import { byKey, byName, keyOf, pathTo } from '../names.js'
import type { DeclaredTable, Named, Part, Table } from '../shapes.js'
import { targetColumns } from './columns.js'
import { targetParts } from './parts.js'
import { likelyNames, type Settling } from './settling.js'

/** Parents come before the tables that inherit from them. */
export function parentsFirst<Item extends Table>(tables: readonly Item[]): Item[] {
  const named = byKey(tables)
  const ordered = new Set<Item>()
  const seen = new Set<Item>()
  const visit = (table: Item | undefined): void => {
    if (!table || seen.has(table)) return
    seen.add(table)
    for (const parent of table.parents) visit(named.get(keyOf(parent)))
    ordered.add(table)
  }
  tables.forEach(visit)
  return [...ordered]
}

function sharedColumns(a: Table, b: Table): number {
  const names = byName(a.columns)
  return b.columns.filter(column => names.has(column.name)).length + Number(a.name === b.name)
}

class TableSettler {
  readonly #actual: ReadonlyMap<string, Table>
  readonly #declared: ReadonlyMap<string, DeclaredTable>
  /** The tables whose models list partitions. */
  readonly #partitioned: ReadonlySet<string>
  readonly #settling: Settling
  readonly #targets = new Map<string, Table>()
  readonly #dropped = new Set<string>()

  constructor(actual: readonly Table[], declared: readonly DeclaredTable[], settling: Settling) {
    this.#actual = byKey(actual)
    // A partition may also have a model of its own, for queries.
    this.#declared = byKey([...declared, ...declared.filter(table => table.bound)])
    this.#partitioned = new Set(declared.flatMap(one => (one.bound ? one.parents.map(keyOf) : [])))
    this.#settling = settling
  }

  settle(leftAlone: ReadonlySet<string>): Table[] {
    const declared = parentsFirst([...this.#declared.values()])
    const added = declared.filter(table => !this.#actual.has(keyOf(table)))
    for (const table of parentsFirst([...this.#actual.values()])) {
      const key = keyOf(table)
      if (this.#declared.has(key)) continue
      if (leftAlone.has(key) || !this.#drops(table, added)) this.#targets.set(key, table)
      else this.#dropped.add(key)
    }
    for (const table of declared) this.#targets.set(keyOf(table), this.#withColumns(table))
    return parentsFirst([...this.#targets.values()].map(table => this.#withParts(table)))
  }

  #drops(table: Table, added: readonly DeclaredTable[]): boolean {
    const { answers } = this.#settling
    const [parent] = table.parents
    if (table.bound && parent) {
      if (this.#dropped.has(keyOf(parent))) return true
      // A model that lists no partitions leaves them to others.
      if (!this.#partitioned.has(keyOf(parent))) return answers.says('drop', pathTo(table))
    }
    const alike = added.filter(other => (other.bound === null) === (table.bound === null))
    const newNames = likelyNames(alike, other => sharedColumns(table, other)).map(other => {
      return answers.spell(pathTo(other))
    })
    return answers.drops(table.bound ? 'partition' : 'table', pathTo(table), newNames)
  }

  #withColumns(declared: DeclaredTable): Table {
    const actual = this.#actual.get(keyOf(declared))
    if (!actual) return declared
    if (actual.bound && !declared.isWhole) return actual
    const { partitionKey, parents, isUnlogged, storage, comment } = declared.isWhole
      ? declared
      : actual
    const table = {
      ...declared,
      id: actual.id,
      partitionKey,
      parents,
      isUnlogged,
      storage,
      comment,
    }
    if (partitionKey?.text !== actual.partitionKey?.text) this.#askToRepartition(table)
    if (declared.bound) return { ...table, columns: actual.columns }
    const inherited = parents.flatMap(parent => this.#targets.get(keyOf(parent))?.columns ?? [])
    const names = new Set(inherited.map(column => column.name))
    return { ...table, columns: targetColumns(declared, actual, names, this.#settling) }
  }

  #askToRepartition(table: Table): void {
    const { answers } = this.#settling
    const name = answers.spell(pathTo(table))
    answers.ask(
      `The partition key of ${name} changes, which PostgreSQL cannot do to a table that exists. ` +
        'Declare a new table under another name, and copy the rows in a migration of your own.',
      [],
    )
  }

  #hasColumns(table: Named, names: readonly string[]): boolean {
    const target = this.#targets.get(keyOf(table))
    if (!target) return !this.#dropped.has(keyOf(table))
    return names.every(name => target.columns.some(column => column.name === name))
  }

  #withParts(table: Table): Table {
    const declared = this.#declared.get(keyOf(table))
    const actual = this.#actual.get(keyOf(table))
    if (!declared || table === actual) return table
    const isFreed = table.parents.length === 0
    const parts = (actual?.parts ?? []).map(part =>
      isFreed ? { ...part, isInherited: false } : part,
    )
    const rules = {
      owner: table,
      isWhole: declared.isWhole,
      isDoomed: ({ columns, reference }: Part): boolean =>
        !this.#hasColumns(table, columns) ||
        (reference !== null && !this.#hasColumns(reference.table, reference.keys)),
      isBeyondModels: ({ reference }: Part): boolean =>
        reference !== null && !this.#declared.has(keyOf(reference.table)),
    }
    return { ...table, parts: targetParts(declared.parts, parts, rules, this.#settling.answers) }
  }
}

export function targetTables(
  actual: readonly Table[],
  declared: readonly DeclaredTable[],
  leftAlone: ReadonlySet<string>,
  settling: Settling,
): Table[] {
  return new TableSettler(actual, declared, settling).settle(leftAlone)
}
