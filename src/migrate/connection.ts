// The one connection that a command works on.

import { TransactionError } from '../common/errors.js'
import type { CopyRequest, Session } from '../driver/adapters/adapter.js'
import { Call } from '../driver/call.js'
import { command } from '../driver/commands.js'
import { type Database, engineOf } from '../driver/database.js'
import type { Engine } from '../driver/engine.js'
import type { Cells } from '../render/compiled.js'

const NO_ROWS = new Call(0)

export class Connection {
  constructor(
    private readonly engine: Engine,
    private readonly session: Session,
  ) {}

  /** Never prepared, as a migration may change or discard anything. */
  async query(sql: string, params: Cells = []): Promise<Cells[]> {
    const statement = { ...command(sql, params), isReusable: false }
    return (await this.engine.wire.send(this.session, statement)).rows() as Cells[]
  }

  async value(sql: string, params: Cells = []): Promise<string | null> {
    const [row] = await this.query(sql, params)
    return row?.[0] ?? null
  }

  async run(sql: string): Promise<void> {
    await this.engine.wire.send(this.session, command(sql), NO_ROWS)
  }

  async copyIn(request: CopyRequest): Promise<void> {
    await this.engine.wire.copyIn(this.session, request)
  }

  async transaction<T>(work: () => Promise<T>): Promise<T> {
    await this.run('BEGIN')
    try {
      const result = await work()
      await this.run('COMMIT')
      return result
    } catch (error) {
      await this.tidy('ROLLBACK')
      throw error
    }
  }

  /** Cleans up after a failure. If this fails too, the connection is gone, and so is the need. */
  async tidy(sql: string): Promise<void> {
    await this.run(sql).catch(() => {})
  }
}

export function withConnection<T>(
  db: Database,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const engine = engineOf(db)
  return engine.track(undefined, async () => {
    if (engine.locate(undefined)) {
      throw new TransactionError('Migrations have transactions of their own. Run them outside one.')
    }
    const session = await engine.wire.reserve(engine.primary, command('BEGIN'))
    try {
      return await work(new Connection(engine, session))
    } finally {
      session.release()
    }
  })
}
