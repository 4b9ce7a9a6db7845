// Keyset pages add up to the whole select, forwards and backwards.
import type { Database, Query } from 'tusq'
import { demand, demandEqual, settled } from '../engine/compare.js'
import type { Rows } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import { later } from '../grammar/context.js'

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

export const pages: Oracle<Subject> = {
  name: 'pages',
  weight: 2,

  write(context) {
    const { choose } = context
    const mayTie = choose.chance(0.3)
    return {
      whole: context.select(context, { isOrdered: true, isWhole: mayTie, mayTie, mayLock: true })
        .code,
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
