// The names that tables and their columns get in code.
import { snakeCase } from '../../model/info.js'
import type { LiveColumn, LiveTable } from '../catalog/shapes.js'
import { camelCase, Names, recase } from './code.js'

/** What a field cannot be called: it would hide a member, or go on from the line before. */
const RESERVED_KEYS = [...Object.getOwnPropertyNames(Object.prototype), 'in', 'instanceof']

export const RESERVED_NAMES = ['Model', 'ModelClass', 'Object']

/** JavaScript's own. A class of such a name would hide it wherever the model is imported. */
const GLOBALS = new Set(
  `AggregateError Array ArrayBuffer Atomics BigInt Boolean DataView Date Error EvalError
  FinalizationRegistry Function Infinity Intl Iterator Map Math NaN Number Promise Proxy RangeError
  ReferenceError Reflect RegExp Set String Symbol SyntaxError Temporal TypeError Uint8Array WeakMap
  WeakRef WeakSet`.split(/\s+/),
)

export interface PulledTable {
  readonly table: LiveTable
  readonly className: string
  /** Each column's property, by its SQL name. */
  readonly keys: ReadonlyMap<string, string>
}

function propertiesOf({ columns }: LiveTable): Map<string, string> {
  const names = new Names(RESERVED_KEYS)
  const wishes = columns.map(({ name }) => ({ name, wish: camelCase(name, 'column') }))
  // Of two that collide, the one that needs no SQL name beside it gets the plain property.
  const rank = ({ name, wish }: (typeof wishes)[number]): number => Number(snakeCase(wish) !== name)
  const byClaim = wishes.sort((a, b) => rank(a) - rank(b))
  return new Map(
    byClaim.map(({ name, wish }) => [
      name,
      names.take(RESERVED_KEYS.includes(wish) ? `${wish}_` : wish),
    ]),
  )
}

function classNameFor(name: string): string {
  const className = recase(camelCase(name, 'table'))
  return GLOBALS.has(className) ? `${className}Model` : className
}

/** A child's columns in the order in which `INHERITS` gives them: first those of its parents. */
function orderedColumns(table: LiveTable, byId: ReadonlyMap<string, LiveTable>): LiveColumn[] {
  const parents = table.parents.flatMap(id => byId.get(id) ?? [])
  const inherited = parents.flatMap(parent => orderedColumns(parent, byId))
  const own = new Map(table.columns.map(column => [column.name, column]))
  const names = new Set([...inherited, ...table.columns].map(column => column.name))
  return [...names].flatMap(name => own.get(name) ?? [])
}

/** By their ids. */
export function pulledTables(tables: readonly LiveTable[], names: Names): Map<string, PulledTable> {
  const byId = new Map(tables.map(table => [table.id, table]))
  const entries = tables.map(live => {
    const table = { ...live, columns: orderedColumns(live, byId) }
    const plain = classNameFor(table.name)
    const qualified = classNameFor(`${table.schema} ${table.name}`)
    const className = names.take(plain, table.schema === 'public' ? plain : qualified)
    return [table.id, { table, className, keys: propertiesOf(table) }] as const
  })
  return new Map(entries)
}

/** The properties of some columns, each after `owner` and a dot. */
export function fieldsCode(
  { keys }: PulledTable,
  owner: string,
  columns: readonly string[],
): string[] {
  return columns.map(name => `${owner}.${keys.get(name)}`)
}
