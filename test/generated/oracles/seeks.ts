// With an index in its order, a deep page reads a few rows, and not those of the pages before it.
import type { Query, Statement } from 'tusq'
import { demand } from '../engine/compare.js'
import { type Rows, undone } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import { clause, oneTable } from '../grammar/entries.js'
import { sortKey } from '../grammar/expressions.js'
import { isSortable } from '../grammar/types.js'

type Page = Query<{ next: string | null; previous?: string | null }>

interface Subject {
  sorted: Rows
  /** Repeats the table's rows, and gives it one index with these keys. */
  grow(keys: string): Statement
  page(limit: number, cursor: string | null): Page
  depth: number
}

interface Plan {
  'Relation Name'?: string
  'Actual Rows'?: number
  'Actual Loops'?: number
  'Rows Removed by Filter'?: number
  Plans?: Plan[]
}

/** Four keys make at most eight scans of three rows, and a page that locks makes them twice. */
const MAX_READ = 48

function rowsRead(plan: Plan): number {
  const each = (plan['Actual Rows'] ?? 0) + (plan['Rows Removed by Filter'] ?? 0)
  const own = plan['Relation Name'] ? each * (plan['Actual Loops'] ?? 0) : 0
  return (plan.Plans ?? []).reduce((sum, child) => sum + rowsRead(child), own)
}

/** The planner is left no choice, so that only the form of the statement decides. */
function growth(table: string): string {
  return `alter table ${table} rename to original;
      create table ${table} as select original.* from original, generate_series(1, 100);
      alter table ${table} drop id, add id serial;
      create index on ${table} (\${keys});
      set local enable_seqscan = off; set local enable_bitmapscan = off; set local jit = off`
}

export const seeks: Oracle<Subject> = {
  name: 'seeks',
  weight: 0.2,

  write(context) {
    const { choose } = context
    const { table, entries, within } = oneTable(context)
    const columns = within.scope.terms.filter(
      ({ name, type }) => name !== 't.id' && isSortable(type),
    )
    const keys = choose.shuffled(columns).slice(0, choose.pick([1, 2, 3]))
    const order = [...keys.map(key => sortKey(within, key)), choose.pick(['t.id', 't.id.desc()'])]
    const sorted = `sql.select(${table.name})${clause('orderBy', entries, order)}`
    const lock = choose.maybe(0.15, () => '.forUpdate()') ?? ''
    // `after` keeps the text that 0.1.0 gave it, which seeks only in some orders.
    const option = context.offers.has('after 0.1.0') ? 'cursor' : 'after: cursor'
    return {
      sorted,
      grow: `keys => sql.unsafe(\`${growth(table.name)}\`)`,
      page: `(limit, cursor) => ${sorted}.cols(t => t.id)${lock}.keyset({ limit, ${option} })`,
      depth: `${choose.pick([70, 170, 270])}`,
    }
  },

  async check({ sorted, grow, page, depth }, { server }) {
    const [, order = ''] = sorted.render().sql.split(' ORDER BY ')
    await undone(server, async tx => {
      await tx.exec(grow(order.replace(/"\w+"\./g, '')))
      const { next } = await tx.one(page(depth, null))
      if (next === null) return
      const { previous } = await tx.one(page(2, next))
      for (const cursor of previous ? [next, previous] : [next]) {
        const { Plan } = await tx.explain(page(2, cursor), { analyze: true, format: 'json' })
        const read = rowsRead(Plan as Plan)
        demand(read <= MAX_READ, 'a deep page seeks by the index', {
          read,
          isBack: cursor !== next,
        })
      }
    })
  },
}
