// A user's program. Its argument is the URL of an empty database.
import assert from 'node:assert/strict'
import { PGlite } from '@electric-sql/pglite'
import { type Database, type DatabaseOptions, type Notice, type QueryEvent, sql } from 'tusq'
import { connect as connectPglite, type PgliteInstance } from 'tusq/pglite'
import { type ConnectOptions, connect, type PoolOptions, type Replica } from 'tusq/postgres'
import { createStatements } from 'tusq/schema'
import { createTestDatabase, type TestDatabaseOptions } from 'tusq/testing'
import { useCommand } from './command.js'
import { useDatabase } from './database.js'
import { Player, Team } from './models.js'
import { names, useQueries } from './queries.js'
import { useTools, writeMigrations } from './tools.js'

const [, , url = ''] = process.argv
const events: QueryEvent[] = []
const notices: Notice[] = []
const shared: DatabaseOptions = {
  prepare: true,
  showValues: true,
  onQuery: event => events.push(event),
  onNotice: notice => notices.push(notice),
}

async function use(db: Database): Promise<void> {
  await useQueries(db)
  await useDatabase(db)
  await useTools(db)

  await db.exec(sql`do $$ begin raise notice 'Full time'; end $$`)
  assert.equal(notices.pop()?.message, 'Full time')
  await db.all(names.limit(1))
  const { sql: text, params, rowCount } = events.pop() ?? {}
  assert.deepEqual([{ sql: text, params }, rowCount], [names.limit(1).render(), 1])
  await db.close()
}

async function useServer(): Promise<void> {
  const { hostname, port, username, password, pathname } = new URL(url)
  const pool: PoolOptions = {
    host: hostname,
    port: Number(port),
    path: undefined,
    user: username,
    password,
    database: pathname.slice(1),
    ssl: false,
    max: 3,
    min: 0,
    idle_timeout: 60,
    connect_timeout: 60,
    queue_timeout: 60,
    max_lifetime: 600,
    max_pipeline: 50,
    keep_alive: 60,
    backoff: 0.1,
    connection: { application_name: 'league' },
    target_session_attrs: 'read-write',
  }
  const replicas: Replica[] = [url]
  const options: ConnectOptions = { ...pool, ...shared, replicas }

  const setup = connect(url, { max: 1 })
  await setup.batch(createStatements([Player, Team]))
  await setup[Symbol.asyncDispose]()
  await use(connect(options))
}

async function usePglite(): Promise<void> {
  const pglite: PgliteInstance = new PGlite()
  const options: TestDatabaseOptions = { ...shared, models: [Player, Team], pglite }
  await use(await createTestDatabase(options))

  const again = connectPglite(pglite, { prepare: false })
  assert.deepEqual(await again.all(names), ['Ada', 'Bo'])
  await again.close()
  await pglite.close()
}

writeMigrations()
await useServer()
await usePglite()
useCommand(url)
console.log('Done')
