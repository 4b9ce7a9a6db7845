import { existsSync, mkdirSync, readdirSync } from 'node:fs'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { BuildError, ConnectionError } from '../common/errors.js'
import { isServerUrl, readUrl } from '../driver/adapters/connection/url.js'
import { connect as connectPglite } from '../driver/adapters/pglite/index.js'
import { connect } from '../driver/adapters/postgres/index.js'
import type { Database } from '../driver/database.js'
import type { DatabaseOptions } from '../driver/options.js'
import { sql } from '../dsl/sql.js'

export interface Address {
  readonly url?: string | undefined
  readonly user?: string | undefined
  readonly password?: string | undefined
  readonly connectRetries?: number | undefined
}

/** What a command does if a PGlite directory has no database yet. By default it fails. */
export type WhenAbsent = 'create' | 'use an empty one'

interface Opening {
  readonly options: DatabaseOptions
  readonly whenAbsent: WhenAbsent | undefined
  warn(message: string): void
}

/** A scheme that is no drive letter, a host and a port, a login, or a variable that was unset. */
const MISTYPED_ADDRESS = /:\/\/|^[\w.-]{2,}:|^[\w.-]+:\d|[@=]|^(?:undefined|null)$/

function openDirectory(directory: string, { options, whenAbsent, warn }: Opening): Database {
  // A mistyped address must not become a new, empty database. It may hold a password, too.
  if (MISTYPED_ADDRESS.test(directory) && !existsSync(directory)) {
    throw new BuildError(
      'The URL must start with postgres:// or jdbc:postgresql:, or be a PGlite directory.',
    )
  }
  const place = path.resolve(directory)
  if (existsSync(path.join(place, 'PG_VERSION'))) return connectPglite(place, options)

  const isFree = !existsSync(place) || readdirSync(place).length === 0
  if (isFree && whenAbsent === 'create') {
    warn(`Creating a new PGlite database in ${place}.`)
    mkdirSync(place, { recursive: true })
    return connectPglite(place, options)
  }
  if (isFree && whenAbsent) {
    warn(`There is no PGlite database in ${place} yet.`)
    return connectPglite(options)
  }
  const cure = isFree ? 'migrate would create one.' : 'It holds other files.'
  throw new BuildError(`There is no PGlite database in ${place}. ${cure}`)
}

async function waitForServer(
  db: Database,
  retries: number,
  warn: (message: string) => void,
): Promise<void> {
  for (let attempt = 0; attempt < retries; attempt++) {
    try {
      await db.exec(sql`SELECT 1`)
      return
    } catch (error) {
      if (!(error instanceof ConnectionError)) throw error
      const seconds = Math.min(2 ** attempt, 120)
      warn(`${error.message}. Trying again in ${seconds} s.`)
      await sleep(seconds * 1000)
    }
  }
}

export async function openDatabase(
  { url, user, password, connectRetries = 0 }: Address,
  opening: Opening,
): Promise<Database> {
  const { options, warn } = opening
  if (!url) throw new BuildError('Name the database with --url, or in DATABASE_URL.')
  if (!isServerUrl(url)) return openDirectory(url, opening)

  for (const name of readUrl(url).passedOver) warn(`The URL's ${name} is not used.`)
  const db = connect(url, { ...options, user, password, max: 1, backoff: 0.1 })
  await waitForServer(db, connectRetries, warn)
  return db
}
