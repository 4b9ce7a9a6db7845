// Writes whole selects.
import type { Choices } from '../engine/choices.js'
import { filter, grouping, isRepeatable, ordering } from './clauses.js'
import { type Context, emptyScope, later, type Select, type Wishes } from './context.js'
import {
  clause,
  type Entry,
  entryOf,
  oneTable,
  optional,
  scopeOf,
  seeing,
  wholeShape,
} from './entries.js'
import { anyExpression, condition, sortKey } from './expressions.js'
import { from } from './joins.js'
import { selection } from './selections.js'
import { leavesOf, nulled, objectShape, type Shape, termsOf, valueShape } from './shapes.js'
import { setFunction } from './sources.js'
import { summary } from './summaries.js'
import { id, shapeOf, type Table } from './tables.js'

const LOCKS = ['.forUpdate()', '.forShare()', '.forNoKeyUpdate()', '.forKeyShare({ nowait: true })']
const SET_OPERATIONS = ['unionAll', 'union', 'intersect', 'intersectAll', 'except', 'exceptAll']

export function startContext(
  choose: Choices,
  tables: readonly Table[],
  offers: Context['offers'],
): Context {
  const place = { scope: emptyScope, outer: [], level: 0, room: choose.pick([1, 2, 2, 3]) }
  return { choose, tables, offers, select, count, ...place }
}

/** The calls after the joins mean the same in any order. */
function assembled(
  { choose }: Context,
  start: string,
  calls: readonly (string | undefined)[],
): string {
  return start + choose.shuffled(calls.filter(call => call !== undefined)).join('')
}

/** Perhaps a call that sorts by one of the selected values. */
function byRow(context: Context, shape: Shape): string {
  const terms = termsOf({ name: 'row', shape })
  if (!context.choose.chance(terms.length > 0 ? later(context, 0.1) : 0)) return ''
  return `.orderBy((_, row) => ${sortKey(context, context.choose.pick(terms))})`
}

/** What a select gives and in which order. With `isLed`, the first sort key is the caller's. */
function results(context: Context, wishes: Wishes, entries: readonly Entry[], isLed = false) {
  const { choose, scope } = context
  // A window tells apart the twin rows of a source, whose order no key can settle.
  const hasTwins = wishes.isOrdered && !scope.ungrouped && entries.some(entry => !entry.table)
  const within = {
    ...context,
    scope: { ...scope, allowsWindows: choose.chance(hasTwins ? 0 : 0.15) },
  }
  const needsCols = scope.ungrouped || wishes.like || wishes.isFlat
  const chosen = choose.maybe(needsCols ? 1 : 0.9, () => selection(within, wishes))
  const key = () => anyExpression(within)
  const order = ordering(context, wishes, { entries, key, identity: scope.identity })
  return {
    cols:
      chosen && clause('cols', entries, chosen.name) + (isLed ? '' : byRow(context, chosen.shape)),
    order,
    allowsWindows: within.scope.allowsWindows,
    result: { shape: chosen?.shape ?? wholeShape(entries), isOrdered: order !== undefined },
  }
}

function plainSelect(context: Context, wishes: Wishes): Select {
  const { choose } = context
  const { code, entries } = from(context, 'select', true)
  const where = choose.maybe(0.45, () => filter(context, entries))
  const { cols, order, allowsWindows, result } = results(seeing(context, entries), wishes, entries)
  const isLockable = !allowsWindows && entries.every(entry => entry.table && !entry.isOptional)
  const lock = choose.maybe(isLockable && wishes.mayLock ? 0.1 : 0, () => choose.pick(LOCKS))
  return { ...result, code: assembled(context, code, [where, cols, order, lock]) }
}

function groupedSelect(context: Context, wishes: Wishes, hasSets: boolean): Select {
  const { choose } = context
  const { code, entries } = from(context, 'select')
  const where = choose.maybe(0.45, () => filter(context, hasSets ? entries.map(optional) : entries))
  const { call, scope } = grouping(context, entries, hasSets)
  const grouped = { ...context, scope }
  const having = choose.maybe(0.25, () => clause('having', entries, condition(grouped)))
  const { cols, order, result } = results(grouped, wishes, entries)
  // Grouping sets make columns nullable, so they have to come before `cols`.
  const calls = hasSets ? [call + cols] : [call, cols]
  return { ...result, code: assembled(context, code, [where, ...calls, having, order]) }
}

/** The calls that may follow `summarize`. */
export function afterSummary(context: Context, wishes: Wishes, row: Entry): Select {
  const where = context.choose.maybe(0.4, () => filter(context, [row]))
  const { cols, order, result } = results(seeing(context, [row]), wishes, [row])
  return { ...result, code: assembled(context, '', [where, cols, order]) }
}

function summarizedSelect(context: Context, wishes: Wishes): Select {
  const { code, row } = summary(context)
  const rest = afterSummary(context, wishes, row)
  return { ...rest, code: code + rest.code }
}

/** A select with a set-returning function among its columns. */
function expandingSelect(context: Context, wishes: Wishes): Select {
  const { table, entries, within } = oneTable(context)
  const { code, shape } = setFunction({ ...within, room: 1 })
  const key = `${entries[0]?.variable}.id`
  const select = `sql.select(${table.name})${clause('cols', entries, `{ id: ${key}, v: ${code} }`)}`
  if (shape.kind !== 'value')
    return sortedAsSource(context, wishes, `sql.select(${table.name})`, shapeOf(table))
  return sortedAsSource(
    context,
    wishes,
    select,
    objectShape([
      ['id', valueShape(id)],
      ['v', shape],
    ]),
  )
}

function distinctOnSelect(context: Context, wishes: Wishes): Select {
  const { code, entries } = from(context, 'select')
  const within = seeing(context, entries)
  const where = context.choose.maybe(0.3, () => filter(context, entries))
  const term = anyExpression(within)
  const key = isRepeatable(term) ? term.name : 'sql.value(1, pg.int4)'
  const { cols, order, result } = results(
    within,
    { ...wishes, isOrdered: true, mayTie: false },
    entries,
    true,
  )
  const calls = [
    where,
    cols,
    clause('distinctOn', entries, key),
    clause('orderBy', entries, key) + order,
  ]
  return { ...result, code: assembled(context, code, calls) }
}

/** The calls that may sort a finished result, whose callbacks get its row. */
function resultOrdering(context: Context, wishes: Wishes, shape: Shape): string | undefined {
  const entries = [entryOf(context, { code: '', shape })]
  const { terms, identity } = scopeOf(entries)
  const key = terms.length > 0 ? () => context.choose.pick(terms) : undefined
  return ordering(context, wishes, { entries, key, identity })
}

function sortedAsSource(context: Context, wishes: Wishes, code: string, shape: Shape): Select {
  const order = resultOrdering(context, wishes, shape)
  return { code: order ? `sql.select(${code})${order}` : code, shape, isOrdered: Boolean(order) }
}

function distinctSelect(context: Context, wishes: Wishes): Select {
  const { choose } = context
  const { code, entries } = from(context, 'select')
  const chosen = selection(seeing(context, entries), wishes)
  const { shape, terms } = chosen
  const calls = [clause('cols', entries, chosen.name), '.distinct()']

  // SQL sorts a distinct select only by what it selects. For more, it becomes a source.
  if (terms.length === leavesOf(chosen).length && terms.every(isRepeatable)) {
    const identity = terms.map(term => term.name)
    const order = ordering(context, wishes, { entries, key: () => choose.pick(terms), identity })
    return { code: assembled(context, code, [...calls, order]), shape, isOrdered: Boolean(order) }
  }
  return sortedAsSource(context, wishes, assembled(context, code, calls), shape)
}

function setOperation(context: Context, wishes: Wishes): Select {
  const { choose } = context
  const side = { ...context, room: context.room - 1, level: context.level + 1 }
  const left = select(side, { like: wishes.like, isExact: wishes.isExact, isFlat: true })
  const shape = choose.chance(wishes.like ? 0 : 0.5) ? nulled(left.shape) : left.shape
  const calls = choose.list(1, 2, () => {
    const right = choose.maybe(0.75, () => select(side, { like: shape })) ?? left
    return `.${choose.pick(SET_OPERATIONS)}(${right.code})`
  })
  const order = resultOrdering(context, wishes, shape)
  return { code: [left.code, ...calls, order].join(''), shape, isOrdered: Boolean(order) }
}

function select(context: Context, wishes: Wishes = {}): Select {
  const { choose, room } = context
  return choose.part('select', () =>
    choose.oneOf({
      plain: [10, () => plainSelect(context, wishes)],
      groups: [2.5, () => groupedSelect(context, wishes, false)],
      sets: [1, () => groupedSelect(context, wishes, true)],
      summary: [later(context, 2.5), () => summarizedSelect(context, wishes)],
      expanding: [later(context, wishes.like ? 0 : 0.5), () => expandingSelect(context, wishes)],
      distinctOn: [0.7, () => distinctOnSelect(context, wishes)],
      distinct: [1, () => distinctSelect(context, wishes)],
      setOperation: [room > 0 ? 1.5 : 0, () => setOperation(context, wishes)],
    }),
  )
}

function count(context: Context): string {
  const { choose } = context
  const { code, entries } = from(context, 'count')
  return assembled(context, code, [
    choose.maybe(0.7, () => filter(context, entries)),
    choose.maybe(0.2, () => clause('having', [], 'fn.count().gt(2)')),
    choose.maybe(0.1, () => choose.pick(['.limit(0)', '.offset(1)'])),
  ])
}
