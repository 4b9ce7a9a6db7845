import { BuildError } from '../../common/errors.js'
import { isRecord } from '../../common/js-values.js'
import { checkOptions, oneOf } from '../../common/option-checks.js'
import { encodeValue } from '../../types/encode.js'
import * as pg from '../../types/pg.js'
import { checkCount } from '../options.js'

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
}

export type Setting = readonly [name: string, value: string | null]

export function checkTransactionOptions(options: TransactionOptions): void {
  const known = ['isolation', 'readOnly', 'deferrable', 'retries', 'role', 'settings', 'prepareAs']
  checkOptions(options, known, 'transaction')
  checkCount(options.retries, 'retries', 0)
  if (options.isolation !== undefined) oneOf(options.isolation, ISOLATION_LEVELS, 'isolation')
  if (options.prepareAs !== undefined) encodeValue(pg.text, options.prepareAs, 'prepareAs')
  if (options.settings !== undefined && !isRecord(options.settings)) {
    throw new BuildError("settings takes an object, such as { 'app.tenant': '7' }.")
  }
  // To the server, this role name means the role that logged in, with all of its rights.
  if (options.role === 'none') throw new BuildError("'none' is not a role. Leave role out.")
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
