// Empty, real databases for tests: one on the server, and one on PGlite.
import type { PGlite } from '@electric-sql/pglite'
import postgres from 'postgres'
import type { Database, DatabaseOptions } from 'tusq'
import { connect as connectPglite } from 'tusq/pglite'
import { afterAll, afterEach, beforeAll, beforeEach, describe, inject } from 'vitest'
import { type ServerDriver, serverDrivers, usualDriver } from './drivers.js'
import { createDatabaseOn, type EmptyDatabase } from './empty-database.js'
import { newPglite } from './pglite-image.js'

export interface TestDatabase {
  readonly driver: ServerDriver | 'pglite'
  /** Set once the suite's tests run. */
  db: Database
  /** On the server only. */
  url: string
  /** On PGlite only. */
  pglite: PGlite
  /** Another database on the same data, by the same driver. On a server, `max` is its pool's size. */
  open(options?: DatabaseOptions, max?: number): Database
}

/** Makes an empty database on the test server. */
export function createDatabase(): Promise<EmptyDatabase> {
  return createDatabaseOn(inject('serverUrl'))
}

let sharedPglite: Promise<PGlite> | undefined

/** The worker's one PGlite, with everything in it dropped. */
export async function emptyPglite(): Promise<PGlite> {
  sharedPglite ??= newPglite()
  const pglite = await sharedPglite
  await pglite.exec('discard all')
  const { rows } = await pglite.query<{ name: string }>(
    `select quote_ident(nspname) as name from pg_namespace where nspname !~ '^(pg_|information_)'`,
  )
  for (const { name } of rows) await pglite.exec(`drop schema if exists ${name} cascade`)
  await pglite.exec(`create schema public; set search_path = "$user", public`)
  return pglite
}

/** Gives the enclosing suite, or each of its tests, an empty database, after running `setupSql` in it. */
export function useDatabase(
  driver: TestDatabase['driver'],
  setupSql = '',
  scope: 'all' | 'each' = 'all',
): TestDatabase {
  const [before, after] = scope === 'all' ? [beforeAll, afterAll] : [beforeEach, afterEach]
  const context = { driver } as TestDatabase
  context.open = (options, max) =>
    driver === 'pglite'
      ? connectPglite(context.pglite, options)
      : serverDrivers[driver](context.url, { ...options, ...(max && { max }) })
  let drop: (() => Promise<void>) | undefined

  before(async () => {
    if (driver === 'pglite') {
      context.pglite = await emptyPglite()
      await context.pglite.exec(setupSql)
      context.db = context.open()
      return
    }
    const database = await createDatabase()
    drop = database.drop
    const setup = postgres(database.url, { max: 1, onnotice: false })
    await setup.unsafe(setupSql)
    await setup.end()
    context.url = database.url
    context.db = context.open()
  })

  after(async () => {
    await context.db?.close()
    await drop?.()
  })
  return context
}

/** Declares the same tests twice: on the server and on PGlite. */
export function onBothDrivers(setupSql: string, tests: (context: TestDatabase) => void): void {
  describe.each([usualDriver, 'pglite'] as const)('on %s', driver => {
    tests(useDatabase(driver, setupSql))
  })
}

/** As `onBothDrivers`, but each test gets an empty database of its own. */
export function onEmptyDatabases(tests: (context: TestDatabase) => void): void {
  describe.each([usualDriver, 'pglite'] as const)('on %s', driver => {
    tests(useDatabase(driver, '', 'each'))
  })
}

/** Declares the same tests for each driver that reaches a server. */
export function onServers(setupSql: string, tests: (context: TestDatabase) => void): void {
  describe.each(Object.keys(serverDrivers) as ServerDriver[])('on a server, by %s', driver => {
    tests(useDatabase(driver, setupSql))
  })
}
