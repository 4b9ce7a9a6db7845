import postgres from 'postgres'
import { BuildError } from '../../../common/errors.js'
import { describe, isRecord } from '../../../common/js-values.js'
import { checkOptions } from '../../../common/option-checks.js'
import { Database } from '../../database.js'
import { Engine } from '../../engine.js'
import { callHook, DATABASE_OPTIONS, type DatabaseOptions, toNotice } from '../../options.js'
import { runDetached } from '../../transaction/ambient.js'
import { PostgresAdapter } from './adapter.js'
import { byteDecoders } from './byte-decoders.js'
import { poolerSocket } from './pooler-socket.js'

const POOL_OPTIONS = [
  'host',
  'port',
  'path',
  'user',
  'password',
  'database',
  'ssl',
  'max',
  'min',
  'idle_timeout',
  'connect_timeout',
  'queue_timeout',
  'max_lifetime',
  'max_pipeline',
  'keep_alive',
  'backoff',
  'connection',
  'target_session_attrs',
] as const

/** Where to connect and how to pool. These go to `postgres`, under its own names and units. */
export type PoolOptions = Pick<postgres.Options, (typeof POOL_OPTIONS)[number]>

/** A read replica: a URL, the options in which it differs from the primary, or an instance. */
export type Replica = string | PoolOptions | postgres.Sql

/** The options of `connect`. */
export interface ConnectOptions extends DatabaseOptions, PoolOptions {
  /** Servers for the statements that only read. Each has a pool of its own. */
  readonly replicas?: readonly Replica[] | undefined
}

/** In seconds. Short, because a read waits this long before it tries the next server. */
const REPLICA_CONNECT_TIMEOUT = 3

function isInstance(value: unknown): value is postgres.Sql {
  return typeof value === 'function' && 'reserve' in value && 'unsafe' in value
}

/** No message repeats the URL, which may hold a password. */
function checkUrl(url: string): void {
  const [, authority] = /^postgres(?:ql)?:\/\/([^/?]*)/.exec(url) ?? []
  if (authority === undefined) {
    throw new BuildError('A database URL starts with postgres:// or postgresql://.')
  }
  // The driver would take the start of such a password for a host, and print it.
  if (/^[^[@]*:\d*[^\d,:@][^@]*$/.test(authority)) {
    throw new BuildError(
      'The database URL is malformed. Write / in a password as %2F, and ? as %3F.',
    )
  }
}

function openPool(
  url: string | undefined,
  pool: PoolOptions,
  options: DatabaseOptions,
): PostgresAdapter {
  if (url) checkUrl(url)
  const settings: postgres.Options = {
    ...pool,
    connection: { DateStyle: 'ISO', ...pool.connection },
    prepare: options.prepare,
    socket: options.prepare === false ? poolerSocket : undefined,
    fetch_types: false,
    types: byteDecoders,
    onnotice: notice => runDetached(() => callHook(options.onNotice, toNotice(notice))),
  }
  try {
    return new PostgresAdapter(url ? postgres(url, settings) : postgres(settings), true)
  } catch (error) {
    throw new BuildError(`The connection settings are not valid: ${(error as Error).message}`)
  }
}

function openReplica(
  replica: Replica,
  url: string | undefined,
  pool: PoolOptions,
  options: DatabaseOptions,
): PostgresAdapter {
  if (isInstance(replica)) return new PostgresAdapter(replica, false)
  const shared = {
    connect_timeout: REPLICA_CONNECT_TIMEOUT,
    ...pool,
    target_session_attrs: undefined,
  }
  if (typeof replica === 'string') {
    // Options win over a URL, so the primary's address and login must not come along.
    const { host, port, path, user, password, database, ...rest } = shared
    return openPool(replica, rest, options)
  }
  checkOptions(replica, POOL_OPTIONS, 'a replica')
  return openPool(url, { ...shared, ...replica }, options)
}

/**
 * A database on a PostgreSQL server. It returns at once and connects on first use. Whatever the
 * URL and the options leave out comes from the PG* variables.
 * @example const db = connect('postgres://app@localhost/shop', { max: 20 })
 */
export function connect(options?: ConnectOptions): Database
export function connect(url: string | undefined, options?: ConnectOptions): Database
export function connect(
  instance: postgres.Sql,
  options?: Omit<ConnectOptions, keyof PoolOptions | 'onNotice'>,
): Database
export function connect(target?: unknown, given: ConnectOptions = {}): Database {
  const all: ConnectOptions = isRecord(target) ? { ...target, ...given } : given
  const url = typeof target === 'string' ? target : undefined
  if (target !== undefined && url === undefined && !isRecord(target) && !isInstance(target)) {
    throw new BuildError(
      `connect takes a URL, options or a postgres instance, not ${describe(target)}.`,
    )
  }
  if (target instanceof URL) throw new BuildError('connect takes a URL as a string: pass its href.')
  // An instance has its pool and its notice handler already.
  const known = isInstance(target)
    ? DATABASE_OPTIONS.filter(name => name !== 'onNotice')
    : [...DATABASE_OPTIONS, ...POOL_OPTIONS]
  checkOptions(all, [...known, 'replicas'], 'connect')

  const { replicas = [], prepare, showValues, onQuery, onNotice, ...pool } = all
  const options = { prepare, showValues, onQuery, onNotice }
  const primary = isInstance(target)
    ? new PostgresAdapter(target, false)
    : openPool(url, pool, options)
  const readers = replicas.map(replica => openReplica(replica, url, pool, options))
  return new Database(new Engine(primary, readers, options))
}
