// Keyset pages add up to the whole select, forwards and backwards.
import type { Database, Query } from 'tusq'
import { demand, demandEqual, settled } from '../engine/compare.js'
import type { Rows } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import { type Context, later } from '../grammar/context.js'
import { sortKey } from '../grammar/expressions.js'
import { allTypes, isSortable } from '../grammar/types.js'
import { sourceOf } from '../grammar/values.js'

interface Page {
  rows: unknown[]
  next: string | null
  previous: string | null
}

interface Subject {
  whole: Rows & { keyset(options: object): Query<Page> }
  limit: number
  option: 'after' | 'cursor'
  isOrdered: boolean
}

const MAX_PAGES = 12

/** The pages from this cursor on, each reached by the link of the one before. */
async function walk(
  db: Database,
  subject: Subject,
  link: 'next' | 'previous',
  start: string | null,
) {
  const { whole, limit, option } = subject
  const pages: Page[] = []
  let cursor = start
  do {
    const page = await db.one(whole.keyset({ limit, [option]: cursor }))
    pages.push(page)
    cursor = page[link]
    demand(pages.length <= MAX_PAGES, 'pages come to an end', { pages })
  } while (cursor !== null)
  return pages
}

/** All the samples of a type in their order, so that any which are equal to SQL meet. */
function everySample(context: Context): string {
  const type = context.choose.pick(allTypes.filter(isSortable), ({ kind }) =>
    kind === 'array' ? 0.1 : 1,
  )
  const rows = sourceOf(type.samples.map((v, n) => ({ n, v })))
  const key = sortKey(context, { name: 't.v', type, isNullable: false })
  return `sql.select(sql.values({ n: pg.int4, v: ${type.code} }, ${rows})).orderBy(t => ${key})`
}

export const pages: Oracle<Subject> = {
  name: 'pages',
  weight: 2,

  write(context) {
    const { choose } = context
    const mayTie = choose.chance(0.3)
    const wishes = { isOrdered: true, isWhole: mayTie, mayTie, mayLock: true }
    return {
      whole: choose.oneOf({
        select: [1, () => context.select(context, wishes).code],
        samples: [mayTie ? 1 : 0, () => everySample(context)],
      }),
      limit: `${choose.pick([1, 2, 3])}`,
      option: choose.chance(later(context, 0.75)) ? "'cursor'" : "'after'",
      isOrdered: `${!mayTie}`,
    }
  },

  async check(given, { server }) {
    const whole = settled(await server.all(given.whole), given.isOrdered)
    const subject = {
      ...given,
      limit: Math.max(given.limit, Math.ceil(whole.length / (MAX_PAGES - 4))),
    }
    const rowsOf = (pages: Page[]) =>
      settled(
        pages.flatMap(page => page.rows),
        subject.isOrdered,
      )

    const forwards = await walk(server, subject, 'next', null)
    demandEqual('pages add up to the whole', { whole, pages: rowsOf(forwards) })

    const last = forwards.slice(-1)
    const previous = last[0]?.previous
    if (subject.option === 'after') return
    const backwards = previous ? await walk(server, subject, 'previous', previous) : []
    demandEqual('pages add up backwards', {
      whole,
      pages: rowsOf([...backwards.reverse(), ...last]),
    })
  },
}
