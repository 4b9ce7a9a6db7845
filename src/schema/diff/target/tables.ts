// The tables that are to exist: those of the models, and those that are left alone.
import { Family, parentsFirst } from '../family.js'
import { byKey, byName, keyOf, pathTo } from '../names.js'
import { changesPlace, isRepartitioned } from '../pairs.js'
import type { Column, DeclaredTable, Named, Table } from '../shapes.js'
import { targetColumns } from './columns.js'
import { isEqual, type PartRules, targetParts } from './parts.js'
import { likelyNames, type Settling } from './settling.js'

function likeness(a: Table, b: Table): number {
  const names = byName(a.columns)
  return b.columns.filter(column => names.has(column.name)).length + Number(a.name === b.name)
}

/** As a partition has it. */
function handedDown(column: Column): Column {
  return { ...column, identity: null, sequence: null, comment: null }
}

function withNewCounter(column: Column): Column {
  const { identity, sequence } = column
  return identity && sequence ? { ...column, sequence: { ...sequence, id: null } } : column
}

class TableSettler {
  readonly #actual: Map<string, Table>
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
    this.#dissolvePartitions(declared)
    const added = declared.filter(table => !this.#actual.has(keyOf(table)))
    for (const table of parentsFirst([...this.#actual.values()])) {
      const key = keyOf(table)
      if (this.#declared.has(key)) continue
      const kept = leftAlone.has(key) ? table : this.#undeclared(table, added)
      if (kept) this.#targets.set(key, kept)
      else this.#dropped.add(key)
    }
    for (const table of declared) this.#targets.set(keyOf(table), this.#withColumns(table))
    for (const table of declared) this.#targets.set(keyOf(table), this.#withParts(table))
    return parentsFirst([...this.#targets.values()])
  }

  /** The partitions of a table that is partitioned anew are not continued. Their rows are. */
  #dissolvePartitions(declared: readonly DeclaredTable[]): void {
    const family = new Family([...this.#actual.values()])
    for (const after of declared.filter(table => table.isWhole)) {
      const before = this.#actual.get(keyOf(after))
      if (!before?.partitionKey || !isRepartitioned({ before, after })) continue
      for (const partition of family.descendants(before)) {
        const model = this.#declared.get(keyOf(partition))
        if (!model || model.bound) this.#actual.delete(keyOf(partition))
      }
    }
  }

  /** What stays of it. */
  #undeclared(table: Table, added: readonly DeclaredTable[]): Table | undefined {
    const { answers } = this.#settling
    const path = pathTo(table)
    const [parent] = table.parents
    if (table.bound && parent && this.#dropped.has(keyOf(parent))) {
      return answers.says('keep', path) ? { ...table, parents: [], bound: null } : undefined
    }
    // A model that lists no partitions leaves them to others.
    if (table.bound && parent && !this.#partitioned.has(keyOf(parent))) {
      return answers.says('drop', path) ? undefined : table
    }
    const newNames = (): string[] => {
      const alike = added.filter(other => (other.bound === null) === (table.bound === null))
      const likely = likelyNames(alike, other => likeness(table, other))
      return likely.map(other => answers.spell(pathTo(other)))
    }
    return answers.drops(table.bound ? 'partition' : 'table', path, newNames) ? undefined : table
  }

  #parentsOf({ parents }: Table): Table[] {
    return parents.flatMap(parent => this.#targets.get(keyOf(parent)) ?? [])
  }

  #withColumns(declared: DeclaredTable): Table {
    const before = this.#actual.get(keyOf(declared))
    if (before?.bound && !declared.isWhole) return before
    const settings = declared.isWhole || !before ? declared : before
    const { partitionKey, parents, isUnlogged, storage, comment } = settings
    const after = {
      ...declared,
      id: before?.id ?? null,
      partitionKey,
      parents,
      isUnlogged,
      storage,
      comment,
    }
    const inherited = this.#parentsOf(after).flatMap(parent => parent.columns)
    if (!before) return declared.bound ? { ...after, columns: inherited.map(handedDown) } : after
    if (declared.bound && !changesPlace({ before, after }))
      return { ...after, columns: before.columns }

    const model = declared.bound ? { ...declared, columns: inherited.map(handedDown) } : declared
    const names = new Set(inherited.map(column => column.name))
    const columns = targetColumns(model, before, names, this.#settling)
    return {
      ...after,
      columns: isRepartitioned({ before, after }) ? columns.map(withNewCounter) : columns,
    }
  }

  #hasColumns(table: Named, names: readonly string[]): boolean {
    const target = this.#targets.get(keyOf(table))
    if (!target) return !this.#dropped.has(keyOf(table))
    return names.every(name => target.columns.some(column => column.name === name))
  }

  #withParts(declared: DeclaredTable): Table {
    const after = this.#targets.get(keyOf(declared)) ?? declared
    const before = this.#actual.get(keyOf(declared))
    if (after === before) return after
    const rules: PartRules = {
      owner: after,
      isWhole: declared.isWhole,
      isDoomed: ({ columns, reference }) =>
        !this.#hasColumns(after, columns) ||
        (reference !== null && !this.#hasColumns(reference.table, reference.keys)),
      isBeyondModels: ({ reference }) =>
        reference !== null && !this.#declared.has(keyOf(reference.table)),
    }
    const { answers } = this.#settling
    if (!before || !changesPlace({ before, after })) {
      return { ...after, parts: targetParts(declared.parts, before?.parts ?? [], rules, answers) }
    }

    // Between parents, all that it has is its own. To join one, it needs that one's checks.
    const own = before.parts.map(part => ({ ...part, isInherited: false }))
    const ofParents = this.#parentsOf(after).flatMap(parent => parent.parts)
    const checks = ofParents
      .filter(part => part.kind === 'check' && !part.definition.text.endsWith(' NO INHERIT'))
      .map(part => ({ ...part, id: null, isInherited: false, comment: null }))
    const taken = own.filter(part => {
      return after.bound && part.kind !== 'check' && ofParents.some(other => isEqual(part, other))
    })
    const others = own.filter(part => !taken.includes(part))
    const parts = targetParts([...declared.parts, ...checks], others, rules, answers)
    return { ...after, parts: [...parts, ...taken] }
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
