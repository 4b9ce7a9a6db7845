// Nested rows, and a page with its total, hold the rows of the flat select.
import type { Page, Query } from 'tusq'
import { demandEqual, settled } from '../engine/compare.js'
import type { Rows } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'

/** Each takes the code of a select, and gives that of a select of one list of its rows. */
const nestings: Record<string, (select: string) => string> = {
  nested: select => `sql.select().cols(() => ${select}.nested())`,
  twice: select =>
    `sql.select().cols(() => sql.select().cols(() => ${select}.nested()).nestedOne())`,
  source: select => `sql.select(sql.select().cols(() => ${select}.nested()))`,
  scalar: select => `sql.select().cols(() => sql.select().cols(() => ${select}.nested()).scalar())`,
  page: select => `${select}.page({ limit: 1000 })`,
}

interface Subject {
  flat: Rows
  nested: Query<unknown[] | Page<unknown>>
  isOrdered: boolean
}

export const nested: Oracle<Subject> = {
  name: 'nested',
  weight: 2,

  write(context) {
    const way = context.choose.pick(Object.keys(nestings))
    const { code, isOrdered } = context.select(context, { isWhole: way === 'page', mayLock: true })
    return { flat: code, nested: `${nestings[way]?.(code)}`, isOrdered: `${isOrdered}` }
  },

  async check(subject, { server }) {
    const flat = settled(await server.all(subject.flat), subject.isOrdered)
    const found = await server.one(subject.nested)
    const { rows, total } = Array.isArray(found) ? { rows: found, total: found.length } : found
    demandEqual('nested equals flat', { flat, nested: settled(rows, subject.isOrdered) })
    demandEqual("a page's total counts the rows", { total, rows: flat.length })
  },
}
