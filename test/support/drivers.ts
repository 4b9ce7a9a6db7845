// The drivers that reach a server, behind the options that tests need of either.
import type { Database, DatabaseOptions } from 'tusq'
import { connect as connectPg } from 'tusq/pg'
import { connect as connectPostgres } from 'tusq/postgres'

export type Connect = (url: string, options?: DatabaseOptions & { max?: number }) => Database

export type ServerDriver = 'postgres' | 'pg'

export const serverDrivers: Record<ServerDriver, Connect> = {
  postgres: connectPostgres,
  pg: connectPg,
}

/** The driver of the tests that need a server, and do not care which reaches it. */
export const usualDriver: ServerDriver = process.env.TEST_DRIVER === 'pg' ? 'pg' : 'postgres'
