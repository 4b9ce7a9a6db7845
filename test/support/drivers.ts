// The drivers that reach a server, behind the options that tests need of either.
import type { Database, DatabaseOptions } from 'tusq'
import { connect as connectPostgres } from 'tusq/postgres'

export type Connect = (url: string, options?: DatabaseOptions & { max?: number }) => Database

export const serverDrivers = { postgres: connectPostgres } satisfies Record<string, Connect>

export type ServerDriver = keyof typeof serverDrivers
