// Grouping that the compiler checks: after it, callbacks see only the keys and the aggregates.
import type { Node } from '../../ast/expression.js'
import { ownNodes } from '../../ast/grouping.js'
import { call, list, NO_COLUMNS } from '../../ast/nodes.js'
import { BuildError } from '../../common/errors.js'
import { describe, isPlainObject } from '../../common/js-values.js'
import { checkOptions, oneOf } from '../../common/option-checks.js'
import { type Expr, make } from '../../expr/expr.js'
import { BaseExpr } from '../../expr/operators/base.js'
import { Typed } from '../../expr/typed.js'
import { project } from '../project.js'
import type { Nulled, Selection } from '../selection.js'
import { nulled } from '../source/view.js'
import type { Leaves } from './rolled-up.js'
import { addRowKeys, checkNotSummarized, draftOf, type SelectState } from './state.js'

/** A column of a subquery has the type of the aggregate that it was there, and may be a key. */
type Key<S> =
  | (Selection & {
      readonly '~in a group'?: 'A key is not an aggregate. Move this to the second callback'
    })
  | Extract<Leaves<S>, ExpectedAggregate>

/** The keys of `summarize`, by name. */
export type GroupKeys<S> = Readonly<Record<string, Key<S>>>

/** Any call of an aggregate function. The sentence shows in the compiler's error. */
export interface ExpectedAggregate<_Sentence = unknown> extends Typed {
  readonly '~in a group': [null]
}

/** The aggregates of `summarize`, by name. */
export type GroupAggregates = Readonly<
  Record<
    string,
    ExpectedAggregate<'Give an aggregate, as in fn.sum(o.total). Make a column a key, and compute with aggregates afterwards, in cols'>
  >
>

/** Which rows of totals `summarize` adds. `true` stands for all the keys, in their order. */
export type Totals<Key> =
  | 'rollup'
  | 'cube'
  | { readonly rollup: true | readonly Key[] }
  | { readonly cube: true | readonly Key[] }
  | { readonly sets: readonly (readonly Key[])[] }

/** The keys that are null in a row of totals. */
type RolledUpKey<Keys, With> = With extends undefined
  ? never
  : With extends { rollup: readonly (infer Key)[] } | { cube: readonly (infer Key)[] }
    ? Key
    : keyof Keys

/** What callbacks get after `summarize`. With no keys, or with totals, a group can be empty. */
export type Summary<Keys, Aggregates, With> = {
  -readonly [K in keyof Keys | keyof Aggregates]: K extends keyof Keys
    ? KeyInRow<Keys[K], K extends RolledUpKey<Keys, With> ? true : false>
    : AggregateInRow<Aggregates[K & keyof Aggregates], [keyof Keys] extends [never] ? true : With>
}

type KeyInRow<Key, IsRolledUp> = IsRolledUp extends true ? Nulled<Key> : Key

type AggregateInRow<A, MayBeEmpty> = A extends ExpectedAggregate
  ? Expr<A['~type'], MayBeEmpty extends undefined ? A['~in a group'][0] : A['~null'][0]>
  : never

const FORMS = { rollup: 'ROLLUP', cube: 'CUBE', sets: 'GROUPING SETS' } as const

function named(result: unknown, what: string): [string, unknown][] {
  if (isPlainObject(result)) return Object.entries(result)
  throw new BuildError(
    `summarize takes its ${what} by name, as in o => ({ ... }), but got ${describe(result)}.`,
  )
}

/** The GROUP BY for these keys and totals, and the names of the keys that it makes null. */
function groupingOf(
  keys: ReadonlyMap<string, Node[]>,
  totals: unknown,
): { groupBy: Node[]; rolledUp: string[] } {
  const names = [...keys.keys()]
  const nodesOf = (chosen: readonly string[]): Node[] =>
    chosen.flatMap(name => keys.get(name) ?? [])
  if (totals === undefined) return { groupBy: nodesOf(names), rolledUp: [] }

  const options = typeof totals === 'string' ? { [totals]: true } : totals
  checkOptions(options, Object.keys(FORMS), 'summarize')
  const [[form, given] = [], ...others] = named(options, 'totals')
  const items = given === true && form !== 'sets' ? names : given
  if (others.length > 0 || !Array.isArray(items) || items.length === 0) {
    throw new BuildError('summarize takes one of rollup, cube and sets, with the names of keys.')
  }
  const sets = items.map(item =>
    [item].flat().map(name => oneOf(name, names, 'A key of the totals')),
  )
  const parts = sets.map(nodesOf).map(set => (set.length === 1 && set[0] ? set[0] : list(set)))
  const plain = names.filter(name => !sets.flat().includes(name))
  const totalled = call(FORMS[oneOf(form, ['rollup', 'cube', 'sets'], 'The totals')], parts)
  return { groupBy: [...nodesOf(plain), totalled], rolledUp: form === 'sets' ? names : sets.flat() }
}

/** Without a cast, an AND would merge into an AND around it, and the server would miss the key. */
function keptWhole([name, key]: [string, unknown]): [string, unknown] {
  return [name, key instanceof BaseExpr && key.node.kind === 'logical' ? key.cast(key.type) : key]
}

function inGroup(name: string, value: unknown, mayBeEmpty: boolean): Typed {
  if (!(value instanceof Typed) || value.node.kind !== 'aggregate' || value.node.over) {
    throw new BuildError(
      `${name} is not an aggregate. Make a column a key, and compute with aggregates in cols.`,
    )
  }
  const hasValue = !mayBeEmpty && !value.node.filter && value.node.hasValueInGroup
  return make(value.node, value.type, value.isNullable && !hasValue)
}

export function summarize(
  previous: SelectState,
  chooseKeys: unknown,
  chooseAggregates: unknown,
  totals: unknown,
): SelectState {
  const { node, scope } = draftOf(previous)
  checkNotSummarized(node, 'Another summarize')
  if (node.groupBy.length + node.orderBy.length > 0 || node.having || node.distinct) {
    throw new BuildError('Call summarize before having, distinct and orderBy, and without groupBy.')
  }
  const keys = named(scope.call(chooseKeys), 'keys').map(keptWhole)
  const nodes = new Map(keys.map(([name, key]) => [name, addRowKeys(node, key, 'summarize')]))
  for (const [name, columns] of nodes) {
    if (!ownNodes(columns).some(({ kind }) => kind === 'aggregate')) continue
    throw new BuildError(`The key ${name} holds an aggregate. Move that to the second callback.`)
  }
  const { groupBy, rolledUp } = groupingOf(nodes, totals)

  const fields = keys.map(([name, key]) => [
    name,
    rolledUp.includes(name) ? nulled(key, undefined) : key,
  ])
  for (const [name, value] of named(scope.call(chooseAggregates), 'aggregates')) {
    if (nodes.has(name)) throw new BuildError(`${name} is both a key and an aggregate. Rename one.`)
    fields.push([name, inGroup(name, value, keys.length === 0 || totals !== undefined)])
  }
  const row = Object.fromEntries(fields)
  node.groupBy = groupBy
  node.summary = project(row)
  node.projection = NO_COLUMNS
  return { node, scope: scope.summarized(row) }
}
