import { BuildError, TransactionError } from '../common/errors.js'
import { describe, isRecord } from '../common/js-values.js'
import { quoteLiteral } from '../common/quote.js'
import type { Channel } from '../types/channel.js'
import { encodeValue } from '../types/encode.js'
import type { TypeInfo } from '../types/info.js'
import * as pg from '../types/pg.js'
import { asCall } from './call.js'
import { type ListenOptions, listen, type Subscription } from './channels.js'
import type { Engine } from './engine.js'
import type { CloseOptions } from './options.js'
import { Runner } from './runner.js'
import { command } from './statement/command.js'
import { withLease } from './statement/send.js'
import { runIn } from './transaction/ambient.js'
import { sendCommit } from './transaction/ending.js'
import { inTurn } from './transaction/turns.js'

const engines = new WeakMap<object, Engine>()

/** A database, as `connect` gives it. It connects on first use. */
export class Database extends Runner {
  /** @internal */
  constructor(engine: Engine) {
    super(engine, undefined)
    engines.set(this, engine)
  }

  /**
   * Runs the callback outside the current transaction, so that its statements commit on their own.
   * @example await db.transaction(() => db.outside(() => db.exec(sql`select 1`)))
   */
  outside<Result>(callback: () => Result): Result {
    return runIn(engineOf(this).primary.instance, undefined, callback)
  }

  /**
   * Calls the listener with each payload that is sent to the channel from now on.
   * @example const subscription = await db.listen(jobs, job => console.log(job.id))
   */
  listen<T extends TypeInfo>(
    channel: Channel<T>,
    listener: (payload: T['value']) => unknown,
    options?: ListenOptions,
  ): Promise<Subscription> {
    const engine = engineOf(this)
    return engine.track(undefined, () => listen(engine, channel, listener, options))
  }

  /**
   * Commits a transaction that was ended with `prepareAs`.
   * @example await db.commitPrepared('order-42')
   */
  commitPrepared(id: string): Promise<void> {
    return finishPrepared(engineOf(this), 'COMMIT', id)
  }

  /**
   * Rolls back a transaction that was ended with `prepareAs`.
   * @example await db.rollbackPrepared('order-42')
   */
  rollbackPrepared(id: string): Promise<void> {
    return finishPrepared(engineOf(this), 'ROLLBACK', id)
  }

  /**
   * Refuses new work, waits for statements and transactions in flight, ends streams and listeners,
   * and disconnects. A driver instance that was passed to `connect` stays open.
   * @example await db.close({ timeout: 5000 })
   */
  close(options?: CloseOptions): Promise<void> {
    return engineOf(this).close(options)
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close()
  }
}

function finishPrepared(engine: Engine, verb: string, id: string): Promise<void> {
  return engine.track(undefined, async () => {
    if (engine.locate(undefined) || engine.primary.outerTransaction) {
      throw new TransactionError(`${verb} PREPARED cannot run in a transaction. Use db.outside.`)
    }
    const literal = quoteLiteral(`${encodeValue(pg.text, id, 'the id of a prepared transaction')}`)
    const statement = command(`${verb} PREPARED ${literal}`)
    await asCall(engine, call =>
      inTurn(call, 'statement', statement, () =>
        withLease(call, engine.servers.primary, statement, lease =>
          sendCommit(call, lease, statement.sql),
        ),
      ),
    )
  })
}

/** For the parts of tusq that need a connection of their own. */
export function engineOf(db: unknown): Engine {
  const engine = isRecord(db) && engines.get(db)
  if (engine) return engine
  throw new BuildError(`Expected the database that connect returns, but got ${describe(db)}.`)
}
