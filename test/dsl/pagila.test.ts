import postgres from 'postgres'
import { type Database, type Statement, sql } from 'tusq'
import { isolate } from 'tusq/testing'
import { describe, expect, test } from 'vitest'
import { onBothDrivers, type TestDatabase } from '../support/databases.js'
import { hasPagila, pagilaSql, referenceQueries } from '../support/pagila.js'
import { Category } from './pagila-models.js'
import { queries } from './pagila-queries.js'

// The reference's rows are converted here, by type OID, so that tusq's codecs are checked too.
const timestamp = (text: string) => new Date(text.replace(' ', 'T').replace(/\+00$/, 'Z'))
const parsers: Record<number, (text: string) => unknown> = {
  16: text => text === 't',
  20: Number,
  21: Number,
  23: Number,
  700: Number,
  701: Number,
  1007: text => text.slice(1, -1).split(',').map(Number),
  1009: text => text.match(/[^{},"]+/g) ?? [],
  1184: timestamp,
  3802: JSON.parse,
  3910: text => {
    const [lower = null, upper = null] = (text.match(/\d[^"]+/g) ?? []).map(timestamp)
    return { lower, upper, lowerInclusive: true, upperInclusive: false, empty: false }
  },
}
const parserOf = (oid: number) => parsers[oid] ?? ((text: string) => text)

/** Runs the reference SQL on the bare driver, and then undoes it. */
async function referenceRows(t: TestDatabase, statements: string[]): Promise<unknown[]> {
  const script = ['set local intervalstyle = iso_8601', ...statements]
  let rows: unknown[] = []
  if (t.driver === 'pglite') {
    const byOid = new Proxy({}, { get: (_, oid) => parserOf(Number(oid)) })
    await t.pglite.transaction(async tx => {
      for (const text of script)
        rows = (await tx.query(text, [], { rowMode: 'array', parsers: byOid })).rows
      await tx.rollback()
    })
    return rows
  }
  await using bare = postgres(t.url, { max: 1 })
  await bare.unsafe('begin')
  for (const text of script)
    rows = [
      ...(await bare
        .unsafe(text)
        .values()
        .parsers(column => parserOf(column.type))),
    ]
  await bare.unsafe('rollback')
  return rows
}

async function ourRows(db: Database, statement: Statement): Promise<unknown[]> {
  await using _ = await isolate(db)
  const [result] = await db.batch([statement])
  if (Array.isArray(result)) return result.map(row => Object.values(row))
  return await db.all(
    sql
      .select(Category)
      .cols(c => [c.categoryId, c.name])
      .orderBy(c => c.categoryId),
  )
}

describe.skipIf(!hasPagila)('the reference queries over Pagila', () => {
  test('all 35 are written in the DSL', () => {
    expect(Object.keys(queries)).toEqual([...referenceQueries().keys()])
    expect(Object.keys(queries)).toHaveLength(35)
  })

  onBothDrivers(pagilaSql(), t => {
    test.each(Object.entries(queries))('%s', async (name, statement) => {
      const reference = [`${referenceQueries().get(name)}`]
      if (name === 'write-merge')
        reference.push('select category_id, name from category order by 1')
      const expected = await referenceRows(t, reference)
      expect(expected.length).toBeGreaterThan(0)
      expect(await ourRows(t.db, statement)).toEqual(expected)
    })
  })
})
