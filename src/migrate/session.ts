// The settings and the role of the connection, which a file may change and must not pass on.
import { quoteLiteral, quoteName } from '../common/quote.js'
import type { Connection } from './connection.js'

interface State {
  readonly user: string
  readonly role: string
  readonly searchPath: string
  /** The others that were set in this session. */
  readonly settings: ReadonlyMap<string, string>
}

function setConfig(name: string, value: string): string {
  return `SELECT pg_catalog.set_config(${quoteLiteral(name)}, ${quoteLiteral(value)}, false)`
}

/** The server lists no setting with a dot in its name, so those have to be asked for. */
async function readState(connection: Connection, dottedNames: Iterable<string>): Promise<State> {
  const [[path, user, role] = []] = await connection.query(
    "SELECT current_setting('search_path'), session_user, current_setting('role')",
  )
  const rows = await connection.query(
    `SELECT name, current_setting(name) FROM pg_catalog.pg_settings
     WHERE source = 'session' AND name NOT LIKE 'transaction%'
       AND name NOT IN ('search_path', 'client_encoding')
     UNION SELECT name, current_setting(name, true) FROM pg_catalog.json_array_elements_text($1) AS name
     WHERE current_setting(name, true) <> ''`,
    [JSON.stringify([...dottedNames])],
  )
  const settings = new Map(rows.map(([name, value]) => [`${name}`, `${value}`]))
  return { user: `${user}`, role: `${role}`, searchPath: `${path}`, settings }
}

function restoring({ user, role, searchPath, settings }: State): string {
  return [
    "SET client_encoding = 'UTF8'",
    setConfig('session_authorization', user),
    'RESET ALL',
    ...Array.from(settings, ([name, value]) => setConfig(name, value)),
    `${setConfig('search_path', searchPath)} WHERE current_setting('search_path') <> ${quoteLiteral(searchPath)}`,
    setConfig('role', role),
  ].join('; ')
}

export class Session {
  #state: State

  private constructor(
    private readonly connection: Connection,
    private readonly original: State,
  ) {
    this.#state = original
  }

  static async of(connection: Connection): Promise<Session> {
    return new Session(connection, await readState(connection, []))
  }

  /** Sets it up for a file. */
  async enter(defaultSchema: string): Promise<void> {
    const path = [quoteName(defaultSchema), this.#state.searchPath].filter(Boolean).join(', ')
    await this.connection.run(setConfig('search_path', path))
  }

  /** Undoes what a file has set. */
  async restore(): Promise<void> {
    await this.connection.run(restoring(this.#state))
  }

  /** As `restore`, but it throws nothing that would hide an earlier failure. */
  async restoreAfterFailure(): Promise<void> {
    await this.connection.tidy(restoring(this.#state))
  }

  /** Makes what this SQL has just set last until `end`: all of it, or all but the role and the path. */
  async keep(sql: string, what: 'everything' | 'settings'): Promise<void> {
    const names = new Set([
      ...this.#state.settings.keys(),
      ...(sql.match(/\b\w+(?:\.\w+)+/g) ?? []),
    ])
    const now = await readState(this.connection, names)
    this.#state = what === 'everything' ? now : { ...this.#state, settings: now.settings }
  }

  /** Leaves it as it was found. */
  async end(): Promise<void> {
    if (this.#state !== this.original) await this.connection.tidy(restoring(this.original))
  }
}
