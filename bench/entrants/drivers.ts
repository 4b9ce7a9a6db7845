// The other drivers, each with its own raw baseline.
import { PGlite } from '@electric-sql/pglite'
import { drizzle as drizzleOnPg } from 'drizzle-orm/node-postgres'
import { drizzle as drizzleOnPglite } from 'drizzle-orm/pglite'
import pg from 'pg'
import postgres from 'postgres'
import { connect as connectPg } from 'tusq/pg'
import { connect as connectPglite } from 'tusq/pglite'
import { connect as connectPostgres } from 'tusq/postgres'
import { PGLITE_ROWS, POOL_SIZE, type Reader, setupSql } from '../data.js'
import { drizzleReader } from './drizzle.js'
import { kysely } from './kysely.js'
import { raw } from './raw.js'
import { tusqOn } from './tusq.js'

const USERS = 'select id, username, email, age, is_active as "isActive", created from u'

type Send = (name: string, text: string, values: number[]) => Promise<{ rows: unknown[] }>

function rawReader(send: Send, close: () => unknown): Reader {
  const byKey = async (id: number): Promise<unknown> => {
    return (await send('by_key', `${USERS} where id = $1`, [id])).rows[0]
  }
  const read = async (count: number): Promise<unknown> => {
    return (await send('read', `${USERS} where id <= $1 order by id`, [count])).rows
  }
  return { name: 'raw', byKey, byKeyCached: byKey, read, close }
}

/** tusq on an instance of `postgres` that the application made. */
export function onGivenInstance(url: string): Reader[] {
  const instance = postgres(url, { max: POOL_SIZE })
  return [raw(url), { ...tusqOn(connectPostgres(instance)), close: () => instance.end() }]
}

export function onPg(url: string): Reader[] {
  const open = (): pg.Pool =>
    new pg.Pool({ connectionString: url, max: POOL_SIZE, idleTimeoutMillis: 0 })
  const [rawPool, tusqPool, drizzlePool] = [open(), open(), open()]
  return [
    rawReader(
      (name, text, values) => rawPool.query({ name, text, values }),
      () => rawPool.end(),
    ),
    { ...tusqOn(connectPg(tusqPool)), close: () => tusqPool.end() },
    kysely(url),
    drizzleReader(drizzleOnPg({ client: drizzlePool, jit: true }), () => drizzlePool.end()),
  ]
}

/** All share one instance, as it is slow to start. */
export async function onPglite(): Promise<Reader[]> {
  const client = await PGlite.create()
  await client.exec(setupSql(PGLITE_ROWS))
  const leaveOpen = (): void => {}
  return [
    rawReader(
      (_, text, values) => client.query(text, values),
      () => client.close(),
    ),
    { ...tusqOn(connectPglite(client)), close: leaveOpen },
    drizzleReader(drizzleOnPglite({ client, jit: true }), leaveOpen),
  ]
}
