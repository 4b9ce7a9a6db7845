// Transactions and savepoints, written by hand so that they act alike on both drivers.
import { CommitUnknownError, ConnectionError, TransactionError } from '../../common/errors.js'
import { quoteLiteral } from '../../common/quote.js'
import type { Call } from '../call.js'
import { command } from '../statement/command.js'
import { isEcho } from '../statement/errors.js'
import { reserve, send, sendIn } from '../statement/send.js'
import { runIn } from './ambient.js'
import { Frame } from './frame.js'
import { beginSql, type Setting, settingsOf, type TransactionOptions } from './options.js'
import { withRetries } from './retry.js'
import { inTurn } from './turns.js'

export type Work<T> = (frame: Frame) => T | Promise<T>

/**
 * Runs work in a transaction, or in a savepoint if one is open. The call's signal ends the wait
 * for a connection. The caller counts it as work in flight.
 */
export function transact<T>(
  call: Call,
  work: Work<T>,
  options: TransactionOptions = {},
): Promise<T> {
  return inTurn(call, 'exclusively', parent => {
    if (parent) return inSavepoint(call.plain(), parent, work, options)
    const tryOnce = (): Promise<T> => inTransaction(call, work, options)
    return options.retries ? withRetries(options.retries, tryOnce) : tryOnce()
  })
}

/** Runs work and then undoes it. */
export async function transactAndRollBack<T>(call: Call, work: Work<T>): Promise<T> {
  const undo = new Error('Rolled back on purpose')
  let result: T | undefined
  try {
    await transact(call, async frame => {
      result = await work(frame)
      throw undo
    })
  } catch (error) {
    if (error !== undo) throw error
  }
  return result as T
}

async function inTransaction<T>(
  given: Call,
  work: Work<T>,
  options: TransactionOptions,
): Promise<T> {
  const settings = settingsOf(options)
  const begin = command(beginSql(options))
  const session = await reserve(given, given.engine.primary, begin)
  const call = given.plain()
  const frame = new Frame(session, undefined, options.isolation)
  try {
    return await run(call, frame, work, {
      start() {
        const begun = sendIn(call, frame, begin)
        return settings.length > 0 ? begun.then(() => applySettings(call, frame, settings)) : begun
      },
      commit: () => commit(call, frame, options.prepareAs),
      rollbackSql: 'ROLLBACK',
    })
  } finally {
    session.release()
  }
}

async function commit(call: Call, frame: Frame, prepareAs: string | undefined): Promise<void> {
  if (frame.failure instanceof ConnectionError) throw frame.failure
  const sql = prepareAs === undefined ? 'COMMIT' : `PREPARE TRANSACTION ${quoteLiteral(prepareAs)}`
  const { command: outcome } = await send(call, frame.session, command(sql)).catch(error => {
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
  call: Call,
  parent: Frame,
  work: Work<T>,
  options: TransactionOptions,
): Promise<T> {
  checkNestable(parent, options)
  const settings = settingsOf(options)
  const frame = new Frame(parent.session, parent, options.isolation ?? parent.isolation)
  const savepoint = `SAVEPOINT "tusq_${frame.depth}"`
  await sendIn(call, parent, command(savepoint))

  let previous: Setting[] = []
  return await run(call, frame, work, {
    async start() {
      if (options.readOnly) await sendIn(call, frame, command('SET TRANSACTION READ ONLY'))
      previous = await applySettings(call, frame, settings)
    },
    async commit() {
      try {
        // A released savepoint keeps its settings, which must end with it.
        await applySettings(call, frame, previous.reverse())
        await sendIn(call, frame, command(`RELEASE ${savepoint}`))
      } catch (error) {
        throw isEcho(error) ? swallowedError(frame) : error
      }
    },
    rollbackSql: `ROLLBACK TO ${savepoint}; RELEASE ${savepoint}`,
  })
}

/** Sets each one until the transaction ends, and gives the values that they had. */
async function applySettings(
  call: Call,
  frame: Frame,
  settings: readonly Setting[],
): Promise<Setting[]> {
  const sql = 'SELECT current_setting($1, true), set_config($1, $2, true)'
  const previous = settings.map(async ([name, value]): Promise<Setting> => {
    const [row] = (await sendIn(call, frame, command(sql, [name, value]))).cells()
    return [name, row?.[0] ?? null]
  })
  return await Promise.all(previous)
}

interface Steps {
  start(): Promise<unknown>
  commit(): Promise<void>
  readonly rollbackSql: string
}

async function run<T>(call: Call, frame: Frame, work: Work<T>, steps: Steps): Promise<T> {
  try {
    await steps.start()
    const result = await runIn(call.engine.primary.instance, frame, () => work(frame))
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
      .exclusively(() => send(call, frame.session, command(steps.rollbackSql)))
      .catch(failure => frame.parent?.fail(failure))
    throw error
  }
}
