// Transactions and savepoints, written by hand so that they act alike on both drivers.
import { CommitUnknownError, ConnectionError, TransactionError } from '../common/errors.js'
import { quoteLiteral } from '../common/quote.js'
import type { Cells } from '../render/compiled.js'
import { runIn } from './ambient.js'
import { command } from './commands.js'
import type { Engine } from './engine.js'
import { isEcho } from './failure.js'
import { Frame } from './frame.js'
import { withRetries } from './retry.js'
import {
  beginSql,
  type Setting,
  settingsOf,
  type TransactionOptions,
} from './transaction-options.js'

export type Work<T> = (frame: Frame) => T | Promise<T>

/**
 * Runs work in a transaction, or in a savepoint if one is open. `signal` ends the wait for a
 * connection. The caller counts it as work in flight.
 */
export function transact<T>(
  engine: Engine,
  bound: Frame | undefined,
  work: Work<T>,
  options: TransactionOptions = {},
  signal?: AbortSignal,
): Promise<T> {
  return engine.inTurn(bound, 'exclusively', parent => {
    if (parent) return inSavepoint(engine, parent, work, options)
    const tryOnce = (): Promise<T> => inTransaction(engine, work, options, signal)
    return options.retries ? withRetries(options.retries, tryOnce) : tryOnce()
  })
}

/** Runs work and then undoes it. */
export async function transactAndRollBack<T>(
  engine: Engine,
  bound: Frame | undefined,
  work: Work<T>,
): Promise<T> {
  const undo = new Error('Rolled back on purpose')
  let result: T | undefined
  try {
    await transact(engine, bound, async frame => {
      result = await work(frame)
      throw undo
    })
  } catch (error) {
    if (error !== undo) throw error
  }
  return result as T
}

async function inTransaction<T>(
  engine: Engine,
  work: Work<T>,
  options: TransactionOptions,
  signal: AbortSignal | undefined,
): Promise<T> {
  const settings = settingsOf(options)
  const begin = command(beginSql(options))
  const session = await engine.wire.reserve(engine.primary, begin, signal)
  const frame = new Frame(session, undefined, options.isolation)
  try {
    return await run(engine, frame, work, {
      start() {
        const begun = engine.sendIn(frame, begin)
        return settings.length > 0
          ? begun.then(() => applySettings(engine, frame, settings))
          : begun
      },
      commit: () => commit(engine, frame, options.prepareAs),
      rollbackSql: 'ROLLBACK',
    })
  } finally {
    session.release()
  }
}

async function commit(engine: Engine, frame: Frame, prepareAs: string | undefined): Promise<void> {
  if (frame.failure instanceof ConnectionError) throw frame.failure
  const sql = prepareAs === undefined ? 'COMMIT' : `PREPARE TRANSACTION ${quoteLiteral(prepareAs)}`
  const { command: outcome } = await engine.wire.send(frame.session, command(sql)).catch(error => {
    if (!(error instanceof ConnectionError)) throw error
    throw new CommitUnknownError(
      'The connection was lost during COMMIT, so the transaction may or may not have committed. ' +
        'Check before you run it again.',
      { cause: error },
    )
  })
  if (outcome === 'ROLLBACK') throw swallowedError(frame)
}

function swallowedError(frame: Frame): TransactionError {
  return new TransactionError(
    'A statement failed and its error was caught or not awaited, so the transaction was rolled back. ' +
      'To recover from a failure, run the statement in a nested tx.transaction(...).',
    { cause: frame.failure },
  )
}

function checkNestable(
  parent: Frame,
  { isolation, deferrable, prepareAs }: TransactionOptions,
): void {
  const changesMode = deferrable || (isolation !== undefined && isolation !== parent.isolation)
  if (prepareAs === undefined && (parent.isSandbox || !changesMode)) return
  throw new TransactionError(
    'A nested transaction is a savepoint, so it cannot change isolation or deferrable, ' +
      'or be prepared. Give these options to the outermost one.',
  )
}

async function inSavepoint<T>(
  engine: Engine,
  parent: Frame,
  work: Work<T>,
  options: TransactionOptions,
): Promise<T> {
  checkNestable(parent, options)
  const settings = settingsOf(options)
  const frame = new Frame(parent.session, parent, options.isolation ?? parent.isolation)
  const savepoint = `SAVEPOINT "tusq_${frame.depth}"`
  await engine.sendIn(parent, command(savepoint))

  let previous: Setting[] = []
  return await run(engine, frame, work, {
    async start() {
      if (options.readOnly) await engine.sendIn(frame, command('SET TRANSACTION READ ONLY'))
      previous = await applySettings(engine, frame, settings)
    },
    async commit() {
      try {
        // A released savepoint keeps its settings, which must end with it.
        await applySettings(engine, frame, previous.reverse())
        await engine.sendIn(frame, command(`RELEASE ${savepoint}`))
      } catch (error) {
        throw isEcho(error) ? swallowedError(frame) : error
      }
    },
    rollbackSql: `ROLLBACK TO ${savepoint}; RELEASE ${savepoint}`,
  })
}

/** Sets each one until the transaction ends, and gives the values that they had. */
async function applySettings(
  engine: Engine,
  frame: Frame,
  settings: readonly Setting[],
): Promise<Setting[]> {
  const sql = 'SELECT current_setting($1, true), set_config($1, $2, true)'
  const previous = settings.map(async ([name, value]): Promise<Setting> => {
    const [row] = (await engine.sendIn(frame, command(sql, [name, value]))).rows() as Cells[]
    return [name, row?.[0] ?? null]
  })
  return await Promise.all(previous)
}

interface Steps {
  start(): Promise<unknown>
  commit(): Promise<void>
  readonly rollbackSql: string
}

async function run<T>(engine: Engine, frame: Frame, work: Work<T>, steps: Steps): Promise<T> {
  try {
    await steps.start()
    const result = await runIn(engine.primary.instance, frame, () => work(frame))
    // This waits for the statements and the savepoints that the callback left running.
    await frame.exclusively(async () => {
      if (!frame.isOpen)
        throw new TransactionError('The transaction around this one was rolled back.')
      try {
        await steps.commit()
        frame.state = 'committed'
      } catch (error) {
        // Before the turn is over, or what waits for it would find the frame still open.
        frame.state = 'rolled back'
        throw error
      }
    })
    return result
  } catch (error) {
    frame.state = 'rolled back'
    // If this fails too, the connection is gone, and the server has rolled back.
    await frame
      .exclusively(() => engine.wire.send(frame.session, command(steps.rollbackSql)))
      .catch(failure => frame.parent?.fail(failure))
    throw error
  }
}
