import { BuildError } from '../../../common/errors.js'
import { describe, isRecord } from '../../../common/js-values.js'
import { checkOptions } from '../../../common/option-checks.js'
import { Database } from '../../database.js'
import { Engine } from '../../engine.js'
import { DATABASE_OPTIONS, type DatabaseOptions } from '../../options.js'
import { PgliteAdapter } from './adapter.js'
import type { PgliteInstance } from './instance.js'

export type { PgliteInstance }

function isInstance(value: unknown): value is PgliteInstance {
  return isRecord(value) && typeof value.transaction === 'function'
}

/**
 * An embedded database: in memory, in a directory, or on a PGlite instance of your own, which is
 * the way to load extensions. It returns at once and starts on first use.
 * @example const db = connect('./data')
 */
export function connect(options?: DatabaseOptions): Database
export function connect(
  source: string | PgliteInstance | undefined,
  options?: DatabaseOptions,
): Database
export function connect(source?: unknown, options: DatabaseOptions = {}): Database {
  if (source instanceof Promise)
    throw new BuildError('connect got a promise: await the PGlite first.')
  if (isRecord(source) && !isInstance(source)) return connect(undefined, { ...source, ...options })
  if (source !== undefined && typeof source !== 'string' && !isInstance(source)) {
    throw new BuildError(
      `connect takes a directory or a PGlite instance, but got ${describe(source)}.`,
    )
  }
  if (typeof source === 'string' && /^postgres(ql)?:/.test(source)) {
    throw new BuildError("That is the URL of a server: import connect from 'tusq/postgres'.")
  }
  checkOptions(options, DATABASE_OPTIONS, 'connect')
  return new Database(new Engine(new PgliteAdapter(source, options), [], options))
}
