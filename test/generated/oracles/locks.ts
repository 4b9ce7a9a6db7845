// A page locks its own rows, and at most one more to tell if there is a next page.
import type { Query } from 'tusq'
import { demand } from '../engine/compare.js'
import { undone } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import { filter } from '../grammar/clauses.js'
import { clause, oneTable } from '../grammar/entries.js'
import { anyExpression, sortKey } from '../grammar/expressions.js'

export const locks: Oracle<{ page: Query<{ rows: unknown[] }>; locked: Query<number> }> = {
  name: 'locks',
  weight: 0.2,

  write(context) {
    const { choose } = context
    const { table, entries, within } = oneTable(context)
    const keys = choose.list(0, 2, () => sortKey(within, anyExpression(within)))
    const calls = [
      choose.maybe(0.3, () => filter(context, entries)),
      clause('orderBy', entries, [...keys, 't.id']),
      choose.pick(['.forUpdate()', '.forShare({ skipLocked: true })']),
      `.${choose.pick(['keyset', 'page'])}({ limit: 1 })`,
    ]
    return {
      page: `sql.select(${table.name})${calls.join('')}`,
      locked: `sql.count(${table.name}).where(() => sql\`xmax = pg_current_xact_id()::xid\`.as(pg.bool))`,
    }
  },

  async check(subject, { server }) {
    await undone(server, async tx => {
      const { rows } = await tx.one(subject.page)
      const locked = await tx.one(subject.locked)
      demand([0, 1].includes(locked - rows.length), 'a page locks its own rows', { rows, locked })
    })
  },
}
