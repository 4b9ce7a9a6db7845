// Writes the calls that filter, group and sort.
import { type Context, later, type Scope, type Wishes } from './context.js'
import { clause, type Entry, optional, scopeOf, seeing } from './entries.js'
import { anyExpression, condition, sortKey, tieBreakers } from './expressions.js'
import type { Term } from './shapes.js'
import { typeNamed } from './types.js'
import { mentions, slotFor } from './values.js'

export function filter(context: Context, entries: readonly Entry[]): string {
  const { choose } = context
  const test = (): string => condition(seeing(context, entries))
  const optionalTest = (): string => `opt(${choose.pick(['1', 'undefined'])}, () => ${test()})`
  return choose.oneOf({
    one: [6, () => clause('where', entries, test())],
    list: [1, () => clause('where', entries, choose.list(1, 2, test))],
    optional: [1, () => clause('whereOpt', entries, choose.list(1, 2, optionalTest))],
  })
}

/** Whether SQL takes it for the same expression when it is written twice. */
export function isRepeatable(term: Term): boolean {
  return !/sql\.(select|count)|random|clock|uuidv7|Uuid|Shuffle/.test(term.name)
}

function groupKey(context: Context): Term {
  const { choose, scope, room } = context
  const key = anyExpression({ ...context, outer: [], room: Math.min(room, 1) })
  const usesColumn = scope.terms.some(term => mentions(key.name, term.name))
  // If a key comes to a constant, the server's totals give a value for an expression of it.
  const mayBeConstant = /(when|coalesce)\(«/.test(key.name)
  return usesColumn && !mayBeConstant && isRepeatable(key) ? key : choose.pick(scope.terms)
}

/** No two use the same column: before version 18, the server's grouping sets confuse such keys. */
export function groupKeys(context: Context): Term[] {
  const keys = context.choose.list(1, 2, () => groupKey(context))
  const isShared = context.scope.terms.some(({ name }) =>
    keys.every(key => mentions(key.name, name)),
  )
  return isShared ? keys.slice(0, 1) : keys
}

export interface Grouping {
  readonly call: string
  /** What the calls after it see. */
  readonly scope: Scope
}

export function grouping(context: Context, entries: readonly Entry[], hasSets: boolean): Grouping {
  const { choose } = context
  const ungrouped = scopeOf(hasSets ? entries.map(optional) : entries)
  const hasKeys = ungrouped.terms.length > 0 && (hasSets || choose.chance(0.75))
  const keys = hasKeys ? groupKeys({ ...context, scope: ungrouped }) : []
  const names = keys.map(key => key.name)

  function giving(call: string, terms: readonly Term[]): Grouping {
    return { call, scope: { terms, wholes: [], identity: tieBreakers(terms), ungrouped } }
  }

  if (!hasKeys) return giving(clause('having', [], 'fn.count().gte(0)'), [])
  if (!hasSets) return giving(clause('groupBy', entries, names), keys)
  const method = choose.pick(['groupByRollup', 'groupByCube', 'groupBySets'])
  const sets = method === 'groupBySets' ? [...names.map(name => `[${name}]`), '[]'] : names
  return giving(clause(method, entries, sets), [
    ...keys.map(key => ({ ...key, isNullable: true })),
    { name: `fn.grouping(${names.join(', ')})`, type: typeNamed('int4'), isNullable: false },
  ])
}

function cut(context: Context, isSorted: boolean): string {
  const { choose } = context
  const rowCounts = { ...typeNamed('int4'), samples: [1, 2, 0, 3] }
  const count = (): string => slotFor(choose, 'value', rowCounts)
  const ties = choose.chance(isSorted ? later(context, 0.15) : 0) ? ', { withTies: true }' : ''
  const limit = choose.maybe(0.3, () => `.limit(${count()}${ties})`)
  const offset = choose.maybe(0.15, () => `.offset(${count()})`)
  return [limit, offset].join('')
}

export interface Sortable {
  readonly entries: readonly Entry[]
  /** Writes a key to sort by, where there is any. */
  readonly key: (() => Term) | undefined
  readonly identity: readonly string[]
}

/** Perhaps the calls that sort by some keys, break every tie, and cut the rows. */
export function ordering(context: Context, wishes: Wishes, sortable: Sortable): string | undefined {
  const { choose } = context
  const { entries, key, identity } = sortable
  return choose.maybe(wishes.isOrdered ? 1 : 0.3, () => {
    const keys = key ? choose.list(wishes.mayTie ? 1 : 0, 2, () => sortKey(context, key())) : []
    const order = clause('orderBy', entries, wishes.mayTie ? keys : [...keys, ...identity])
    return wishes.isWhole ? order : order + cut(context, identity.length > 0)
  })
}
