// Tables that inherit from others, or are their partitions.
import { groupBy } from '../../common/group-by.js'
import { byKey, keyOf } from './names.js'
import type { Column, Named, Table } from './shapes.js'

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

export class Family {
  readonly #tables: ReadonlyMap<string, Table>
  readonly #children: ReadonlyMap<string, { child: Table }[]>

  constructor(tables: readonly Table[]) {
    const links = tables.flatMap(child => child.parents.map(parent => ({ parent, child })))
    this.#tables = byKey(tables)
    this.#children = groupBy(links, link => keyOf(link.parent))
  }

  find(name: Pick<Named, 'schema' | 'name'>): Table | undefined {
    return this.#tables.get(keyOf(name))
  }

  /** At any depth, each after its parent. */
  descendants(table: Named): Table[] {
    const children = this.#children.get(keyOf(table)) ?? []
    return children.flatMap(({ child }) => [child, ...this.descendants(child)])
  }

  inheritedColumns({ parents }: Table): Column[] {
    return parents.flatMap(parent => this.find(parent)?.columns ?? [])
  }
}
