// A write in WITH does what it does alone, whichever statement carries it.
import { demandEqual } from '../engine/compare.js'
import { effectsOf, type Rows } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import { type Context, inside } from '../grammar/context.js'
import type { Table } from '../grammar/tables.js'
import { conflictClause, givenColumns, newRow, write } from '../grammar/writes.js'

/** An insert of several rows, each of which reads the WITH query. */
function reader(context: Context, table: Table): string {
  const { choose } = context
  const rows = choose.list(1, 3, index => {
    const key = `sql.count(written).scalar().cast(pg.int4).plus(${100 * (index + 1)})`
    return newRow(context, key, givenColumns(context, table), 0)
  })
  const conflict = choose.maybe(0.6, () => conflictClause(context, table)) ?? ''
  return `sql.insert(${table.name}).values([${rows.join(', ')}])${conflict}`
}

export const once: Oracle<{ alone: Rows; carried: Rows; stored: Rows }> = {
  name: 'once',
  weight: 1,

  write(context) {
    const { choose, tables } = context
    const table = choose.pick(tables)
    const other = choose.pick(tables.filter(candidate => candidate !== table))
    const { code, shape } = write({ ...inside(context), room: 1 }, table)
    const carrier = choose.oneOf({
      source: [shape ? 1 : 0, () => 'sql.select(written)'],
      twice: [shape ? 1 : 0, () => 'sql.count({ a: written }).crossJoin({ b: written })'],
      nested: [
        shape ? 1 : 0,
        () => `sql.select(written).${choose.pick(['json()', 'page({ limit: 1 })'])}`,
      ],
      rows: [shape ? 3 : 0, () => reader(context, other)],
      select: [1, () => `${context.select(context).code}.with(written)`],
      write: [2, () => `${write(context, other).code}.with(written)`],
    })
    return {
      alone: code,
      carried: `(written => ${carrier})(sql.with('written', ${code}))`,
      stored: `sql.select(${table.name})`,
    }
  },

  async check(subject, { server }) {
    const observed = { stored: subject.stored, isOrdered: false }
    const { stored: alone } = await effectsOf(server, subject.alone, observed)
    const { stored: carried } = await effectsOf(server, subject.carried, observed)
    demandEqual('a write in WITH happens once', { alone, carried })
  },
}
