// A bulk write stores and refuses just what one write for each row does.
import type { Runner } from 'tusq'
import { demand, demandEqual, sorted } from '../engine/compare.js'
import { type Rows, undone } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import { isBadValue, orRejected } from '../engine/verdict.js'
import type { Context } from '../grammar/context.js'
import { fits, type Shape } from '../grammar/shapes.js'
import { type Column, declarationOf, id, sampleOf, shapeOf, type Table } from '../grammar/tables.js'
import { plainTypeFor } from '../grammar/types.js'
import { sourceOf } from '../grammar/values.js'
import { conflictClause, givenColumns, newRows } from '../grammar/writes.js'

/** The code of the rows, of what follows `values`, and of the bulk write, which sees `rows`. */
interface Bulk {
  readonly rows: readonly string[]
  readonly conflict?: string
  readonly write: string
}

function cell({ choose }: Context, column: Column): unknown {
  const { misfits = [] } = column.type
  const misfit = choose.maybe(
    misfits.length > 0 ? 0.1 : 0,
    () => misfits[choose.pick([...misfits.keys()])],
  )
  return misfit ?? sampleOf(choose, column)
}

function asStored(column: Column): Column {
  return { ...column, type: plainTypeFor(column.type) }
}

function plainRows(context: Context, columns: () => readonly Column[]): string[] {
  return context.choose.list(1, 3, index => {
    const cells = columns().map(column => [column.name, cell(context, column)])
    return sourceOf({ id: 20 + index, ...Object.fromEntries(cells) })
  })
}

function bulkWrite(context: Context, table: Table): Bulk {
  const { choose } = context
  const insert = `sql.insert(${table.name})`
  const shared = givenColumns(context, table, true)
  const alike = () => plainRows(context, () => shared)
  const unlike = () => plainRows(context, () => givenColumns(context, table))
  const types = declarationOf([id, ...(choose.chance(0.3) ? shared.map(asStored) : shared)])
  const selected = `sql.select(sql.values(${types}, rows))`
  const each = `sql.cache(${types}, p => ${insert}.values({ ...p }))`
  const upsert = (): Bulk => {
    // Subqueries would see the rows that earlier single writes have stored.
    const others = { ...context, tables: context.tables.filter(other => other !== table) }
    const conflict = choose.maybe(0.7, () => conflictClause(others, table)) ?? ''
    const rows = newRows(others, table, conflict !== '')
    return { rows, conflict, write: `db.exec(${insert}.values(rows)${conflict})` }
  }
  return choose.oneOf<Bulk>({
    list: [2, () => ({ rows: alike(), write: `db.exec(${insert}.values(rows))` })],
    mixed: [1, () => ({ rows: unlike(), write: `db.exec(${insert}.values(rows))` })],
    copyIn: [2, () => ({ rows: unlike(), write: `db.copyIn(${table.name}, rows)` })],
    values: [1, () => ({ rows: alike(), write: `db.exec(${insert}.fromSelect(${selected}))` })],
    execMany: [1, () => ({ rows: alike(), write: `db.execMany(${each}, rows)` })],
    upsert: [3, upsert],
  })
}

interface Subject {
  rows: unknown[]
  single(db: Runner, row: unknown): Promise<number>
  bulk(db: Runner, rows: unknown[]): Promise<number>
  stored: Rows
  shape: Shape
}

export const bulk: Oracle<Subject> = {
  name: 'bulk',
  weight: 2,

  write(context) {
    const table = context.choose.pick(context.tables)
    const { rows, conflict = '', write } = bulkWrite(context, table)
    return {
      rows: `[${rows.join(', ')}]`,
      single: `(db, row) => db.exec(sql.insert(${table.name}).values(row)${conflict})`,
      bulk: `(db, rows) => ${write}`,
      stored: `sql.select(${table.name})`,
      shape: sourceOf(shapeOf(table)),
    }
  },

  async check(subject, { server }) {
    function outcomeOf(write: (tx: Runner) => Promise<number>) {
      return orRejected(isBadValue, () => {
        return undone(server, async tx => ({
          count: await write(tx),
          stored: sorted(await tx.all(subject.stored)),
        }))
      })
    }
    const single = await outcomeOf(async tx => {
      let count = 0
      for (const row of subject.rows) count += await subject.single(tx, row)
      return count
    })
    const bulk = await outcomeOf(tx => subject.bulk(tx, subject.rows))
    demandEqual('bulk equals one at a time', { single, bulk })
    for (const row of bulk === 'rejected' ? [] : bulk.stored) {
      demand(fits(subject.shape, row), 'what is stored fits its declared type', { row })
    }
  },
}
