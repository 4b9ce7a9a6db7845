// The sources of a statement, as its callbacks see them.
import type { Context, Scope } from './context.js'
import { tieBreakers } from './expressions.js'
import { leavesOf, nulled, objectShape, type Shape, termsOf } from './shapes.js'
import { shapeOf, type Table } from './tables.js'
import { mentions } from './values.js'

export interface Source {
  readonly code: string
  readonly shape: Shape
  readonly table?: Table
}

/** A source as the callbacks of a statement see it. */
export interface Entry extends Source {
  /** Its name in the statement, if it has one. These recur at every level, so that they clash. */
  readonly alias: string | undefined
  readonly variable: string
  readonly isOptional?: boolean
}

export function tableSource(table: Table): Source {
  return { code: table.name, shape: shapeOf(table), table }
}

export function entryOf({ level }: Context, source: Source, alias?: string): Entry {
  return { ...source, alias, variable: `${alias ?? 't'}${level || ''}` }
}

export function namedSource({ alias, code }: Entry): string {
  return alias ? `{ ${alias}: ${code} }` : code
}

/** A callback that takes those of the entries that its body uses. */
export function callback(entries: readonly Entry[], body: string): string {
  const used = entries.filter(({ variable }) => mentions(body, variable))
  const names = used.map(({ alias, variable }) => {
    return alias && alias !== variable ? `${alias}: ${variable}` : variable
  })
  const parameter = used[0]?.alias ? `({ ${names.join(', ')} })` : (names[0] ?? '()')
  return `${parameter} => ${body.startsWith('{') ? `(${body})` : body}`
}

/** A call such as `.where(t => ...)`. */
export function clause(method: string, entries: readonly Entry[], body: string | string[]): string {
  return `.${method}(${callback(entries, Array.isArray(body) ? `[${body.join(', ')}]` : body)})`
}

function shapeIn({ shape, isOptional }: Entry): Shape {
  return isOptional ? nulled(shape) : shape
}

/** What a select gives without `cols`. */
export function wholeShape(entries: readonly Entry[]): Shape {
  const bare = entries.find(entry => entry.alias === undefined)
  return bare
    ? shapeIn(bare)
    : objectShape(entries.map(entry => [`${entry.alias}`, shapeIn(entry)]))
}

export function scopeOf(entries: readonly Entry[]): Scope {
  const scopes = entries.map((entry): Scope => {
    const { variable, table, isOptional } = entry
    const whole = { name: variable, shape: shapeIn(entry) }
    const terms = termsOf(whole)
    if (!table) {
      const nested = leavesOf(whole).filter(leaf => leaf.shape.kind !== 'value')
      const identity = [...tieBreakers(terms), ...nested.map(({ name }) => `${name}.cast(pg.text)`)]
      return { terms, wholes: [whole, ...nested], identity }
    }
    const own = table.members.map(({ use, shape }) => {
      const seen = 'row' in shape ? { ...shape, row: nulled(shape.row) } : shape
      return { name: variable + use, shape: isOptional ? nulled(seen) : shape }
    })
    return { terms, wholes: [whole, whole, whole, ...own], identity: [`${variable}.id`] }
  })
  return {
    terms: scopes.flatMap(scope => scope.terms),
    wholes: scopes.flatMap(scope => scope.wholes),
    identity: scopes.flatMap(scope => scope.identity),
  }
}

export function seeing(context: Context, entries: readonly Entry[]): Context {
  return { ...context, scope: scopeOf(entries) }
}

export function optional(entry: Entry): Entry {
  return { ...entry, isOptional: true }
}

/** One of the tables as the only source of a statement. */
export function oneTable(context: Context) {
  const table = context.choose.pick(context.tables)
  const entries = [entryOf(context, tableSource(table))]
  return { table, entries, within: seeing(context, entries) }
}
