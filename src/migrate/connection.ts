// The one connection that a command works on.
import { TransactionError } from '../common/errors.js'
import type { CopyRequest, Session } from '../driver/adapters/adapter.js'
import { Call } from '../driver/call.js'
import { type Database, engineOf } from '../driver/database.js'
import type { Engine } from '../driver/engine.js'
import { command } from '../driver/statement/command.js'
import { reserve, send, sendCopy } from '../driver/statement/send.js'
import type { Cells, Compiled } from '../render/compiled.js'

export class Connection {
  constructor(
    private readonly engine: Engine,
    private readonly session: Session,
  ) {}

  /** Never prepared, as a migration may change or discard anything. */
  async query(sql: string, params: Cells = []): Promise<Cells[]> {
    const statement: Compiled = { ...command(sql, params), isReusable: false }
    return (await send(new Call(this.engine, undefined), this.session, statement)).cells()
  }

  async value(sql: string, params: Cells = []): Promise<string | null> {
    const [row] = await this.query(sql, params)
    return row?.[0] ?? null
  }

  async run(sql: string): Promise<void> {
    await send(new Call(this.engine, undefined, 0), this.session, command(sql))
  }

  async copyIn(request: CopyRequest): Promise<void> {
    await sendCopy(new Call(this.engine, undefined), this.session, request)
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
    const session = await reserve(new Call(engine, undefined), engine.primary, command('BEGIN'))
    try {
      return await work(new Connection(engine, session))
    } finally {
      session.release()
    }
  })
}
