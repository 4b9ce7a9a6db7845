import { BuildError, TransactionError } from '../../common/errors.js'
import { hasTag } from '../../common/js-values.js'
import { checkOptions, oneOf } from '../../common/option-checks.js'
import { encodeValue } from '../../types/encode.js'
import * as pg from '../../types/pg.js'
import { checkCount, checkLimits } from '../options.js'

const ISOLATION_LEVELS = ['read committed', 'repeatable read', 'serializable'] as const

/** The options of `db.transaction`. */
export interface TransactionOptions {
  readonly isolation?: (typeof ISOLATION_LEVELS)[number] | undefined
  readonly readOnly?: boolean | undefined
  /** With `serializable` and `readOnly`: waits for a snapshot that can never fail. */
  readonly deferrable?: boolean | undefined
  /** How often to run the callback again after a serialization failure or a deadlock. */
  readonly retries?: number | undefined
  /** The role to act as, until the transaction ends. */
  readonly role?: string | undefined
  /** Settings that hold until the transaction ends, such as those that a row policy reads. */
  readonly settings?: Readonly<Record<string, string>> | undefined
  /** Ends with `PREPARE TRANSACTION` under this id, for a two-phase commit. */
  readonly prepareAs?: string | undefined
  /** Rolls back and frees the connection, even if the callback never settles. */
  readonly signal?: AbortSignal | undefined
  /** As `signal`, after this many milliseconds. Every wait and every retry counts. */
  readonly timeout?: number | undefined
}

export type Setting = readonly [name: string, value: string | null]

export function checkTransactionOptions(options: TransactionOptions): void {
  const known = ['isolation', 'readOnly', 'deferrable', 'retries', 'role', 'settings', 'prepareAs']
  checkOptions(options, [...known, 'signal', 'timeout'], 'transaction')
  checkLimits(options)
  checkCount(options.retries, 'retries', 0)
  if (options.isolation !== undefined) oneOf(options.isolation, ISOLATION_LEVELS, 'isolation')
  if (options.prepareAs !== undefined) encodeValue(pg.text, options.prepareAs, 'prepareAs')
  // A Map or a promise has no keys, and would leave a tenant's settings out in silence.
  if (options.settings !== undefined && !hasTag(options.settings, 'Object')) {
    throw new BuildError("settings takes a plain object, such as { 'app.tenant': '7' }.")
  }
  // To the server, this role name means the role that logged in, with all of its rights.
  if (settingsOf(options).some(([name, value]) => /^role$/i.test(name) && value === 'none'))
    throw new BuildError("'none' is not a role. Leave role out.")
}

export function beginSql({ isolation, readOnly, deferrable }: TransactionOptions): string {
  let sql = 'BEGIN'
  if (isolation) sql += ` ISOLATION LEVEL ${isolation.toUpperCase()}`
  if (readOnly !== undefined) sql += readOnly ? ' READ ONLY' : ' READ WRITE'
  return deferrable ? `${sql} DEFERRABLE` : sql
}

export function settingsOf({ settings = {}, role }: TransactionOptions): Setting[] {
  // The role comes last, as it may lack the right to change the others.
  const entries = Object.entries(role === undefined ? settings : { ...settings, role })
  return entries.map(([name, value]) => [name, encodeValue(pg.text, value, `the setting ${name}`)])
}

export function isConfined({ role, settings }: TransactionOptions): boolean {
  return role !== undefined || (settings !== undefined && Object.keys(settings).length > 0)
}

/** Names what decides the meaning of a table's name. The role does, through `"$user"`. */
export function tenantOf(
  options: TransactionOptions,
  outer: string | undefined,
): string | undefined {
  if (!isConfined(options)) return outer
  const own = settingsOf(options).filter(([name]) => /^(?:search_path|role)$/i.test(name))
  if (own.length === 0) return outer
  return own.reduce(
    (all, [name, value]) => `${all} ${name}=${encodeURIComponent(`${value}`)}`,
    outer ?? '',
  )
}

/** What a savepoint needs to know of the transaction around it. */
interface Outer {
  readonly isolation: string | undefined
  readonly isSandbox: boolean
}

export function checkNestable(
  outer: Outer,
  { isolation, deferrable, prepareAs }: TransactionOptions,
): void {
  const changesMode = deferrable || (isolation !== undefined && isolation !== outer.isolation)
  if (prepareAs === undefined && (outer.isSandbox || !changesMode)) return
  throw new TransactionError(
    'A nested transaction is a savepoint, so it cannot change isolation or deferrable, ' +
      'or be prepared. Give these options to the outermost one.',
  )
}
