// The one connection that a command works on. The default timeout holds for each statement.
import { TransactionError } from '../common/errors.js'
import type { CopyRequest } from '../driver/adapters/adapter.js'
import { asCall } from '../driver/call.js'
import { type Database, engineOf } from '../driver/database.js'
import type { Engine } from '../driver/engine.js'
import type { Lease } from '../driver/pool/lease.js'
import { command, unprepared } from '../driver/statement/command.js'
import { reserve, send, sendCopy } from '../driver/statement/send.js'
import { commit } from '../driver/transaction/ending.js'
import type { Cells } from '../render/compiled.js'

export class Connection {
  constructor(
    private readonly engine: Engine,
    private readonly lease: Lease,
  ) {}

  /** Never prepared, as a migration may change or discard anything. */
  async query(sql: string, params: Cells = []): Promise<Cells[]> {
    const statement = unprepared(sql, params)
    return (await asCall(this.engine, call => send(call, this.lease, statement))).cells()
  }

  async value(sql: string, params: Cells = []): Promise<string | null> {
    const [row] = await this.query(sql, params)
    return row?.[0] ?? null
  }

  async run(sql: string): Promise<void> {
    await asCall(this.engine, call => send(call.with({ wanted: 0 }), this.lease, command(sql)))
  }

  async copyIn(request: CopyRequest): Promise<void> {
    await asCall(this.engine, call => sendCopy(call, this.lease, request))
  }

  async commit(): Promise<void> {
    await asCall(this.engine, call => commit(call, this.lease))
  }

  async transaction<T>(work: () => Promise<T>): Promise<T> {
    await this.run('BEGIN')
    try {
      const result = await work()
      await this.commit()
      return result
    } catch (error) {
      await this.tidy('ROLLBACK')
      throw error
    }
  }

  /** Cleans up. If that fails, the connection is closed, so that no lock or role stays in the pool. */
  async tidy(sql: string): Promise<void> {
    await this.run(sql).catch(() => this.lease.session.destroy())
  }
}

function insideError(): TransactionError {
  return new TransactionError('Migrations have transactions of their own. Run them outside one.')
}

export function withConnection<T>(
  db: Database,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const engine = engineOf(db)
  return engine.track(undefined, async () => {
    if (engine.locate(undefined)) throw insideError()
    const lease = await asCall(engine, call =>
      reserve(call, engine.servers.primary, command('BEGIN'), 'transaction'),
    )
    try {
      if (lease.session.isInOuterTransaction) throw insideError()
      return await work(new Connection(engine, lease))
    } finally {
      lease.release()
    }
  })
}
