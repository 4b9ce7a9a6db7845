// Writes inserts, updates, deletes and merges.

import { filter } from './clauses.js'
import { type Context, emptyScope, inside } from './context.js'
import {
  callback,
  clause,
  type Entry,
  entryOf,
  namedSource,
  seeing,
  tableSource,
} from './entries.js'
import { condition, notNull, operand } from './expressions.js'
import { selection } from './selections.js'
import { objectShape, type Shape, valueShape } from './shapes.js'
import { source } from './sources.js'
import { type Column, id, shapeOf, type Table } from './tables.js'
import { objectSource, slotFor } from './values.js'

export interface Write {
  readonly code: string
  /** What it returns, if anything. */
  readonly shape?: Shape
}

/** A write that may still get a `returning`, which sees these entries. */
interface Draft {
  readonly code: string
  readonly entries?: readonly Entry[]
}

function writable(table: Table): Column[] {
  return table.columns.filter(column => !column.isGenerated)
}

function isOptional(column: Column): boolean {
  return column.isNullable || column.fallback !== undefined
}

function assigned(context: Context, column: Column, share: number): string {
  const { choose } = context
  return choose.oneOf({
    value: [1 - share, () => slotFor(choose, 'value', column.type, column.isNullable)],
    default: [isOptional(column) ? share / 8 : 0, () => 'sql.default'],
    expression: [
      share,
      () => {
        const term = operand(context, column.type)
        return (column.isNullable ? term : notNull(context, term)).name
      },
    ],
  })
}

/** The columns that a row has to give, and some of the others. Rows of a query share no value. */
export function givenColumns({ choose }: Context, table: Table, isFromQuery = false): Column[] {
  return writable(table).filter(column => {
    const { onInsert } = column
    const mayLack = onInsert ? onInsert.isExpression || !isFromQuery : isOptional(column)
    return choose.chance(mayLack ? 0.7 : 1)
  })
}

export function newRow(
  context: Context,
  key: string,
  columns: readonly Column[],
  share: number,
): string {
  const cells = columns.map(column => [column.name, assigned(context, column, share)] as const)
  return objectSource([['id', key], ...cells])
}

/** Rows whose ids differ, and of which the first may clash with a stored row. */
export function newRows(context: Context, table: Table, mayClash: boolean): string[] {
  const { choose } = context
  const shared = choose.maybe(0.6, () => givenColumns(context, table))
  const share = choose.pick([0, 0, 0.3])
  return choose.list(0, 4, index => {
    const key = index === 0 && mayClash ? 3 : 20 + index
    return newRow(context, `${key}`, shared ?? givenColumns(context, table), share)
  })
}

function changes(context: Context, table: Table): string {
  const columns = new Set(context.choose.list(1, 2, () => context.choose.pick(writable(table))))
  return objectSource([...columns].map(column => [column.name, assigned(context, column, 0.7)]))
}

/** What an insert does about rows that are there already. */
export function conflictClause(outside: Context, table: Table): string {
  const { choose } = outside
  const target = entryOf(outside, tableSource(table))
  const entries = [target, { ...target, variable: 'excluded' }]
  const context = { ...seeing(outside, entries), room: 1 }
  const both = (body: string): string => `(${target.variable}, excluded) => (${body})`
  const weight = table.hasPrimaryKey ? 1 : 0
  const onId = '.onConflict(t => t.id)'
  return choose.oneOf({
    nothing: [1, () => '.onConflict().doNothing()'],
    absent: [1, () => '.whereNotExists(t => t.id)'],
    keys: [weight, () => `${onId}.doUpdate('${choose.pick(writable(table)).name}')`],
    changes: [
      2 * weight,
      () => {
        const update = `${onId}.doUpdate(${both(changes(context, table))})`
        return update + (choose.maybe(0.4, () => `.where(${both(condition(context))})`) ?? '')
      },
    ],
  })
}

function insert(context: Context, table: Table): Draft {
  const { choose } = context
  const conflict = choose.maybe(0.5, () => conflictClause(context, table))
  const rows = choose.oneOf({
    one: [
      2,
      () => `.values(${newRow(context, conflict ? '3' : '20', givenColumns(context, table), 0.3)})`,
    ],
    many: [3, () => `.values([${newRows(context, table, conflict !== undefined).join(', ')}])`],
    selected: [
      1,
      () => {
        const columns = [id, ...givenColumns(context, table, true)]
        const like = objectShape(columns.map(column => [column.name, valueShape(column)]))
        return `.fromSelect(${context.select(inside(context), { like, isOrdered: true }).code})`
      },
    ],
  })
  const code = `sql.insert(${table.name})${rows}${conflict ?? ''}`
  return { code, entries: [entryOf(context, tableSource(table))] }
}

/** A second source with at most one row for each of the target's, so that the outcome is settled. */
function partner(context: Context): { entry: Entry; on: string } {
  const { choose, tables } = context
  const { variable } = entryOf(context, tableSource(choose.pick(tables)), 'a')
  const entry = choose.oneOf({
    table: [1, () => entryOf(context, tableSource(choose.pick(tables)), 'b')],
    numbered: [
      1,
      () => {
        const inner = entryOf(inside(context), source(inside(context)))
        const { identity } = seeing(context, [inner]).scope
        const row = `{ id: fn.rowNumber().over({ orderBy: [${identity.join(', ')}] }).cast(pg.int4), row: ${inner.variable} }`
        const code = `sql.select(${inner.code})${clause('cols', [inner], row)}`
        const shape = objectShape([
          ['id', valueShape(id)],
          ['row', inner.shape],
        ])
        return entryOf(context, { code, shape }, 'b')
      },
    ],
  })
  return { entry, on: `${variable}.id.eq(${entry.variable}.id)` }
}

function updateOrDelete(context: Context, table: Table, verb: 'update' | 'delete'): Draft {
  const { choose } = context
  const other = choose.maybe(0.4, () => partner(context))
  const target = entryOf(context, tableSource(table), other && 'a')
  const entries = other ? [target, other.entry] : [target]
  const calls = [
    `sql.${verb}(${namedSource(target)})`,
    other && `.${verb === 'update' ? 'from' : 'using'}(${namedSource(other.entry)})`,
    other && clause('where', entries, other.on),
    choose.maybe(Number(verb === 'update'), () =>
      clause('set', entries, changes(seeing(context, entries), table)),
    ),
    choose.maybe(0.6, () => filter(context, entries)) ?? (other ? '' : '.allRows()'),
  ]
  return { code: calls.join(''), entries }
}

/** Keeps to what PostgreSQL 15 has unless `isRecent`: no `returning`, and no branch by source. */
function merge(context: Context, table: Table, isRecent: boolean): Draft {
  const { choose } = context
  const { entry, on } = partner(context)
  const target = entryOf(context, tableSource(table), 'a')
  const both = [target, entry]

  function branch(method: string, entries: readonly Entry[], isLast: boolean): string {
    const within = seeing(context, entries)
    const when = choose.maybe(isLast ? 0.3 : 1, () => callback(entries, condition(within)))
    const isNew = method === 'whenNotMatched'
    const row = () =>
      newRow(within, `${entry.variable}.id`, givenColumns(context, table, true), 0.5)
    const action = choose.oneOf({
      nothing: [0.5, () => '.doNothing()'],
      delete: [isNew ? 0 : 1, () => '.delete()'],
      update: [isNew ? 0 : 3, () => clause('update', entries, changes(within, table))],
      insert: [isNew ? 3 : 0, () => clause('insert', entries, row())],
    })
    return `.${method}(${when ?? ''})${action}`
  }

  const calls = [
    `sql.merge(${namedSource(target)}).using(${namedSource(entry)}, ${callback(both, on)})`,
    choose.maybe(0.3, () => branch('whenMatched', both, false)),
    branch('whenMatched', both, true),
    choose.maybe(0.6, () => branch('whenNotMatched', [entry], true)),
    choose.maybe(isRecent ? 0.3 : 0, () => branch('whenNotMatchedBySource', [target], true)),
  ]
  return { code: calls.join(''), entries: isRecent ? [target] : undefined }
}

export function write(outside: Context, table: Table): Write {
  const context = { ...outside, scope: emptyScope, room: Math.min(outside.room, 2) }
  const { choose, offers, level } = context
  const isRecent = offers.has('PostgreSQL 18')
  const { code, entries } = choose.oneOf({
    delete: [1, () => updateOrDelete(context, table, 'delete')],
    update: [3, () => updateOrDelete(context, table, 'update')],
    insert: [4, () => insert(context, table)],
    merge: [isRecent || level === 0 ? 1.5 : 0, () => merge(context, table, isRecent)],
  })
  return choose.oneOf<Write>({
    count: [1, () => ({ code })],
    row: [entries ? 0.5 : 0, () => ({ code: `${code}.returning()`, shape: shapeOf(table) })],
    chosen: [
      entries ? 1.5 : 0,
      () => {
        const { name, shape } = selection(seeing(context, entries ?? []))
        return { code: code + clause('returning', entries ?? [], name), shape }
      },
    ],
  })
}
