// A list finds the same rows however often its items are repeated, though a long one travels otherwise.
import { demandEqual } from '../engine/compare.js'
import type { Rows } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import { isBadValue, orRejected } from '../engine/verdict.js'
import { clause, oneTable } from '../grammar/entries.js'
import { expression } from '../grammar/expressions.js'
import { allTypes, isSortable } from '../grammar/types.js'
import { sourceOf } from '../grammar/values.js'

const comparable = allTypes.filter(isSortable)

export const lists: Oracle<{ items: unknown[]; length: number; find(list: unknown[]): Rows }> = {
  name: 'lists',
  weight: 0.4,

  write(context) {
    const { choose } = context
    const { table, entries, within } = oneTable(context)
    const fields = choose.list(1, 3, () => expression({ ...within, room: 1 }, comparable))
    const rows = choose.list(1, 3, () =>
      fields.map(({ type: { samples, misfits } }) => {
        const values = misfits && choose.chance(0.2) ? misfits : samples
        return values[choose.pick([...values.keys()])]
      }),
    )
    const names = fields.map(field => field.name).join(', ')
    const isRow = fields.length > 1
    const test = isRow ? `sql.row(${names}).in` : `${names}.${choose.pick(['in', 'notIn'])}`
    const calls = [clause('cols', entries, `${test}(list)`), clause('orderBy', entries, 't.id')]
    return {
      items: sourceOf(isRow ? rows : rows.flat()),
      length: `${choose.chance(0.1) ? 12_000 : 300}`,
      find: `list => sql.select(${table.name})${calls.join('')}`,
    }
  },

  async check({ items, length, find }, { server }) {
    const found = (list: unknown[]) => orRejected(isBadValue, () => server.all(find(list)))
    const short = await found(items)
    // The server may skip an expression that fails, in one plan and not in another.
    if (short === 'rejected') return
    const long = await server.all(find(Array.from({ length }, (_, at) => items[at % items.length])))
    demandEqual('a long list equals a short one', { short, long })
  },
}
