// What a plan has to know about the database beside its tables, types and sequences.
import type { Runner } from '../../driver/runner.js'
import type { Catalog } from '../catalog/shapes.js'
import { isManaged } from './actual.js'
import { readSettings, type Settings } from './dependents/access.js'
import { type DependencyGraph, readGraph } from './dependents/graph.js'
import { type Routines, readRoutines } from './dependents/routines.js'
import { keyOf } from './names.js'
import type { Named } from './shapes.js'

export interface Surroundings {
  readonly graph: DependencyGraph
  readonly routines: Routines
  readonly settings: Settings
  /** The views, foreign tables and tables of extensions, and their indexes. */
  readonly unmanaged: readonly Pick<Named, 'schema' | 'name'>[]
  /** The ids of the views, by their keys. */
  readonly views: ReadonlyMap<string, string>
  /** The keys of the types that those and composite types have for their columns. */
  readonly usedTypes: readonly string[]
  /** The keys of what no migration made, and so none is to drop. */
  readonly leftAlone: ReadonlySet<string>
  /** The labels that the plan has added already, by the key of their enum. */
  readonly newLabels: ReadonlyMap<string, readonly string[]>
}

export async function readSurroundings(
  db: Runner,
  catalog: Catalog,
  known: Pick<Surroundings, 'leftAlone' | 'newLabels'>,
): Promise<Surroundings> {
  const graph = await readGraph(db)
  const others = catalog.tables.filter(table => !isManaged(table))
  const fields = catalog.types.flatMap(type => (type.isInternal ? [] : (type.fields ?? [])))
  const fieldTypes = fields.map(field => field.typeSql).join(' ')
  const usedTypes = [
    ...others.flatMap(table => table.columns.flatMap(({ base, domains }) => [base, ...domains])),
    ...catalog.types.filter(type => !type.isInternal && fieldTypes.includes(type.name)),
  ]
  return {
    ...known,
    graph,
    routines: await readRoutines(db),
    settings: await readSettings(db),
    unmanaged: others.flatMap(({ schema, name, indexes }) => {
      return [name, ...indexes.map(index => index.name)].map(one => ({ schema, name: one }))
    }),
    views: new Map(others.filter(table => table.isView).map(view => [keyOf(view), view.id])),
    usedTypes: usedTypes.map(keyOf),
  }
}
