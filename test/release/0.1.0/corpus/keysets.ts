import { fn, sql } from 'tusq'
import type { Entries } from './entries.js'
import { Author, Book } from './models.js'

const names = sql.select(Author).cols(a => a.name)
const byName = names.orderBy(a => a.name)
const byBirth = names.orderBy(a => [a.bornIn.desc().nullsLast(), a.name])
const byCount = sql
  .select(Book)
  .cols(b => b.authorId)
  .groupBy(b => b.authorId)
  .orderBy(b => [fn.count().desc(), b.authorId])

export const keysets: Entries = {
  'first page': () => byName.keyset({ limit: 5 }),
  'by the primary key': () => names.keyset({ limit: 5, after: null }),
  'later page': () => byName.keyset({ limit: 5, after: 'WzM3MTYxNTE3NDksIkFsIiwiMSJd' }),
  'mixed directions': () =>
    byBirth.keyset({ limit: 5, after: 'WzMwODgyNTQzMTcsIjE5NjAiLCJBbCIsIjEiXQ' }),
  'after a null': () => byBirth.keyset({ limit: 5, after: 'WzE2MDU0NTAxODMsbnVsbCwiSm8iLCIyIl0' }),
  groups: () => byCount.keyset({ limit: 5, after: 'WzE5NTM4MDE4MDgsIjEiLCIxIl0' }),
  'distinct on': () => byName.distinctOn(a => a.name).keyset({ limit: 5 }),
}
