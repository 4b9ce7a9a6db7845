// Checks the first table of docs/from-kysely-drizzle.md, and fills in the second.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { eq, gt } from 'drizzle-orm'
import { jsonArrayFrom } from 'kysely/helpers/postgres'
import type postgres from 'postgres'
import { sql } from 'tusq'
import { tableRows } from '../../test/docs/markdown.js'
import { Order, resetShopSql, shopSql, User } from '../../test/support/shop.js'
import { publish, table } from '../report.js'
import { type Case, cases } from './cases.js'
import { connectAll, type Databases, orders, users } from './peers.js'

const PAGE = 'from-kysely-drizzle.md'
const LIBRARIES = ['tusq', 'Kysely', 'Drizzle'] as const

/** What the cells of each library can name, beside `db`. */
const SCOPES = {
  tusq: { sql, User, Order, users: sql.select(User) },
  Kysely: { jsonArrayFrom },
  Drizzle: { users, orders, eq, gt },
}

async function resetRows(admin: postgres.Sql, setup = ''): Promise<void> {
  await admin.unsafe(`${resetShopSql}; ${setup}`)
}

async function checkTranslations(databases: Databases, admin: postgres.Sql): Promise<void> {
  const page = readFileSync(new URL(`../../docs/${PAGE}`, import.meta.url), 'utf8')
  for (const [, ...cells] of tableRows(page, 'Task')) {
    const outcomes: unknown[] = []
    for (const [index, library] of LIBRARIES.entries()) {
      await resetRows(admin)
      const scope = { ...SCOPES[library], db: databases[library] }
      const run = new Function(...Object.keys(scope), `return ${cells[index]}`)
      const result = await run(...Object.values(scope))
      const stored = await admin`
        select array(select u::text from user_profile u order by id) as users,
          array(select (id, user_id)::text from purchase order by id) as orders`
      // Each library has a count of its own shape, so for these the stored rows decide.
      const givesCount = `${cells[0]}`.includes('.exec(')
      outcomes.push({ result: givesCount ? undefined : result, stored: stored[0] })
      assert.deepEqual(outcomes.at(-1), outcomes[0], `${library} differs in ${cells[index]}`)
    }
  }
}

async function outcomeOf(run: () => Promise<unknown>, { countsOrders }: Case, admin: postgres.Sql) {
  const outcome = await run().then(
    result => {
      if (countsOrders) return 'no error'
      return typeof result === 'string' ? result : `\`${JSON.stringify(result)}\``
    },
    () => 'an error',
  )
  if (!countsOrders) return outcome
  const [row] = await admin`select count(*)::int from purchase`
  return `${outcome}; ${row?.count.toLocaleString('en')} orders`
}

export async function checkClaims(url: string, admin: postgres.Sql): Promise<void> {
  await admin.unsafe(shopSql)
  const databases = connectAll(url)
  const rows: string[][] = []
  try {
    await checkTranslations(databases, admin)
    for (const situation of cases) {
      const row = [situation.name]
      for (const library of LIBRARIES) {
        await resetRows(admin, situation.setup)
        const run = () => situation[library](databases[library] as never)
        row.push(await outcomeOf(run, situation, admin))
      }
      rows.push(row)
    }
  } finally {
    const { tusq, Kysely, Drizzle } = databases
    await Promise.all([tusq.close(), Kysely.destroy(), Drizzle.$client.end()])
  }
  publish('claims', table(['Situation', ...LIBRARIES], rows), PAGE)
}
