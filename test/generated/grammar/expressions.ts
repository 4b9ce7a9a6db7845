// Writes an expression of a wanted type, by filling the holes of a feature that gives it.
import { shaped, type Type } from './catalogue.js'
import { type Context, inside } from './context.js'
import { laterOperators } from './features/later.js'
import { operators } from './features/operators.js'
import { aggregates, windowFunctions } from './features/rows.js'
import { type Feature, parseHole } from './features/template.js'
import { type Shape, type Term, valueShape } from './shapes.js'
import {
  allTypes,
  compares,
  hasComparisons,
  isSortable,
  resolve,
  takes,
  typeNamed,
} from './types.js'
import { fill, slotFor } from './values.js'

const HOLE = /<([^<>]+)>/g
const bool = typeNamed('bool')

/** Not every type comes in an array. */
function withUsableTypes(feature: Feature): Feature {
  const arrays = `${feature.name} ${feature.result}`.match(/T\??\[\]/g) ?? []
  return {
    ...feature,
    types: feature.types.filter(type => arrays.every(name => resolve(name, type))),
  }
}

/** For each type, the features that give it, each with the types on which it does. */
function byResult(features: readonly Feature[]): Map<Type | undefined, Feature[]> {
  const index = new Map<Type | undefined, Feature[]>()
  for (const feature of features) {
    const usable = withUsableTypes(feature).types
    const resultOf = (type: Type) => resolve(parseHole(feature.result).name, type)
    for (const result of new Set(usable.map(resultOf))) {
      const types = usable.filter(type => resultOf(type) === result)
      index.set(result, [...(index.get(result) ?? []), { ...feature, types }])
    }
  }
  return index
}

const usableAggregates = aggregates.map(withUsableTypes)
const giving = {
  operator: byResult([...operators, ...laterOperators]),
  aggregate: byResult(aggregates),
  window: byResult(windowFunctions),
}

const selectable = [...allTypes, shaped]
const usualResults = new Set(
  ['bool', 'text', 'int8AsNumber', 'numeric', 'float8', 'shaped'].map(typeNamed),
)

/** Arrays are two thirds of the catalogue, and most features give one of a few types. */
function weightOf(type: Type): number {
  if (usualResults.has(type)) return 12
  if (!isSortable(type)) return 0.2
  return type.kind === 'array' ? 0.5 : 2
}

/** One of the types, and by preference one that a column in scope has. */
export function typeAmong({ choose, scope }: Context, types: readonly Type[]): Type {
  const inScope = new Set((scope.ungrouped ?? scope).terms.map(term => term.type))
  const near = [...inScope].filter(type => types.includes(type))
  const preference = (2 * types.length) / near.length
  return choose.pick([...near, ...types], type => (inScope.has(type) ? preference : weightOf(type)))
}

export function anyExpression(context: Context): Term {
  return expression(context, selectable)
}

export function condition(context: Context): string {
  return expression(context, [bool]).name
}

export function offered({ offers }: Context, features: readonly Feature[]): Feature[] {
  return features.filter(({ needs = [] }) => needs.every(need => offers.has(need)))
}

function termBy(context: Context, features: readonly Feature[]): Term {
  const feature = context.choose.pick(features)
  const subject = typeAmong(context, feature.types)
  const { code, isNullable } = applied(context, feature, subject)
  const { name, mark } = parseHole(feature.result)
  return {
    name: code,
    type: resolve(name, subject) ?? subject,
    isNullable: mark ? mark === '?' : isNullable,
  }
}

/** A call of an aggregate, with nothing around it. */
export function anyAggregate(context: Context): Term {
  const features = offered(context, usableAggregates)
  return termBy({ ...context, outer: [], room: Math.min(context.room - 1, 1) }, features)
}

/** An expression of one of the types. */
export function expression(context: Context, types: readonly Type[]): Term {
  const { choose, scope, outer, room } = context
  return choose.part('expression', () => {
    const type = typeAmong(context, types)
    const own = scope.terms.filter(term => term.type === type)
    const around = outer.filter(term => term.type === type)
    const deeper = { ...context, room: room - 1 }
    const noWindows = { ...deeper, scope: { ...scope, allowsWindows: false } }
    // An aggregate of outer columns alone would belong to the outer select.
    const ungrouped = { ...deeper, scope: scope.ungrouped ?? scope, outer: [] }

    function using(kind: keyof typeof giving, weight: number, within: Context) {
      const features = offered(context, giving[kind].get(type) ?? [])
      return [features.length > 0 ? weight : 0, () => termBy(within, features)] as const
    }

    return choose.oneOf({
      column: [own.length > 0 ? 6 : 0, () => choose.pick(own)],
      outer: [around.length > 0 ? 3 : 0, () => choose.pick(around)],
      value: [0.7, () => ({ name: slotFor(choose, 'expression', type), type, isNullable: false })],
      null: [0.1, () => ({ name: `«expression ${type.name} null»`, type, isNullable: true })],
      operator: using('operator', Math.max(0, room) * (type === bool ? 6 : 1.5), deeper),
      aggregate: using('aggregate', scope.ungrouped ? 6 : 0, ungrouped),
      window: using('window', scope.allowsWindows ? 4 : 0, noWindows),
    })
  })
}

export function notNull(context: Context, term: Term): Term {
  if (!term.isNullable) return term
  const fallback = slotFor(context.choose, 'value', term.type)
  return { ...term, name: `fn.coalesce(${term.name}, ${fallback})`, isNullable: false }
}

const kin = new Map<string, Type[]>()

/** An expression that is mostly of the type itself, and otherwise of one that is related to it. */
export function related(context: Context, type: Type, relation: typeof takes): Term {
  const key = `${relation.name} ${type.name}`
  const others = kin.get(key) ?? allTypes.filter(other => relation(type, other))
  kin.set(key, others)
  return expression(context, context.choose.chance(0.3) ? others : [type])
}

function plainValue({ choose }: Context, type: Type, isNullable = false): Term {
  return { name: slotFor(choose, 'value', type, isNullable), type, isNullable }
}

export function operand(context: Context, type: Type, relation = takes): Term {
  return context.choose.oneOf({
    value: [1, () => plainValue(context, type)],
    expression: [1, () => related(context, type, relation)],
  })
}

export function sortKey(context: Context, term: Term): string {
  if (!hasComparisons(term.type) || (!isSortable(term.type) && !context.choose.chance(0.1)))
    return `${term.name}.cast(pg.text)`
  const directions = ['', '.desc()', '.asc()', '.asc().nullsFirst()', '.desc().nullsLast()']
  return term.name + context.choose.pick(directions)
}

/** Sort keys that tell apart even the values that are equal and differ as text. */
export function tieBreakers(terms: readonly Term[]): string[] {
  return terms.map(({ name, type }) => (type.kind === 'int4' ? name : `${name}.cast(pg.text)`))
}

function sortKeys(context: Context, isTotal: boolean): string {
  const keys = context.choose.list(isTotal ? 0 : 1, 1, () =>
    sortKey(context, anyExpression(context)),
  )
  return `[${[...keys, ...(isTotal ? context.scope.identity : [])].join(', ')}]`
}

const frames = [
  "range: ['unbounded preceding', 'unbounded following']",
  "groups: [{ preceding: 1 }, 'current row'], exclude: 'group'",
]
const rowFrames = [
  "rows: [{ preceding: «value int4 0» }, 'current row']",
  "rows: [{ following: 1 }, 'unbounded following'], exclude: 'current row'",
]

function window(context: Context, isTotal: boolean): string {
  const { choose, scope } = context
  const partition = choose.maybe(0.4, () => `partitionBy: ${anyExpression(context).name}`)
  const order = choose.maybe(isTotal ? 1 : 0.6, () => {
    const keys = sortKeys(context, isTotal)
    const frame = choose.maybe(keys === '[]' ? 0 : 0.4, () => {
      return choose.pick(isTotal && scope.identity.length > 0 ? [...frames, ...rowFrames] : frames)
    })
    return `orderBy: ${keys}${frame ? `, ${frame}` : ''}`
  })
  return `{ ${[partition, order].filter(Boolean).join(', ')} }`
}

/** Holes that name no type. */
const clauses: Record<string, (context: Context) => string> = {
  any: context => anyExpression(context).name,
  filter(context) {
    // SQL allows no aggregate here, and no GROUPING.
    const terms = context.scope.terms.filter(term => !term.name.startsWith('fn.grouping'))
    return condition({ ...context, scope: { ...context.scope, terms, ungrouped: undefined } })
  },
  order: context => sortKeys(context, true),
  window: context => window(context, false),
  ranking: context => window(context, true),
  count: context => context.count(inside(context)),
  'select any': context => context.select(inside(context)).code,
}

function nullable(type: Type): Shape {
  return valueShape({ type, isNullable: true })
}

function selectOf(context: Context, type: Type, isExact: boolean): string {
  const like = nullable(type)
  return context.select(inside(context), { like, isExact, isOrdered: isExact }).code
}

/** Holes by their role. */
const roles: Record<string, (context: Context, type: Type, mark: string) => Term | string> = {
  exact(context, type, mark) {
    const term = expression(context, [type])
    return mark === '?' ? { ...term, name: `${term.name}.nullable()`, isNullable: true } : term
  },
  value: (context, type, mark) => plainValue(context, type, mark === '?'),
  some: (context, type) => operand(context, type),
  like: (context, type) => operand(context, type, compares),
  list(context, type) {
    const items = context.choose.list(0, 3, () => {
      return context.choose.chance(0.2)
        ? related(context, type, compares)
        : plainValue(context, type)
    })
    const name = `[${items.map(item => item.name).join(', ')}]`
    return { name, type, isNullable: items.some(item => item.isNullable) }
  },
  select: (context, type) => selectOf(context, type, false),
  values: (context, type) => selectOf(context, type, true),
  literal: ({ choose }, type) =>
    `sql.literal(${fill(slotFor(choose, 'value', type))}, ${type.code})`,
  scalar: (context, type) => `${selectOf(context, type, true)}.limit(1).scalar()`,
  pairs(context, type) {
    const fields = { 0: nullable(type), 1: nullable(typeNamed('int4')) }
    return context.select(inside(context), { like: { kind: 'tuple', fields, isNullable: false } })
      .code
  },
  type: (_, type) => type.code,
}

function filling(context: Context, hole: string, subject: Type): Term | string {
  if (hole.includes('|')) return context.choose.pick(hole.split('|'))
  const clause = clauses[hole]
  if (clause) return clause(context)
  const { role, name, mark } = parseHole(hole)
  const type = resolve(name, subject)
  const term = type && roles[role]?.(context, type, mark)
  if (term === undefined) throw new Error(`The hole <${hole}> means nothing for ${subject.name}.`)
  return typeof term !== 'string' && mark === '!' ? notNull(context, term) : term
}

/** The code of a feature on one type, and whether one of its holes may be null. */
export function applied(context: Context, feature: Feature, subject: Type) {
  let isNullable = false
  const code = feature.name.replace(HOLE, (_, hole: string) => {
    const filled = context.choose.part('', () => filling(context, hole, subject))
    if (typeof filled === 'string') return filled
    isNullable ||= filled.isNullable
    return filled.name
  })
  return { code, isNullable }
}
