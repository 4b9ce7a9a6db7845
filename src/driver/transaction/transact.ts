// Transactions and savepoints, written by hand so that they act alike on every driver.
import { ConnectionError, TransactionError } from '../../common/errors.js'
import { quoteLiteral } from '../../common/quote.js'
import type { Compiled } from '../../render/compiled.js'
import type { Call } from '../call.js'
import { Deadline } from '../deadline.js'
import type { Lease } from '../pool/lease.js'
import { command } from '../statement/command.js'
import { isEcho } from '../statement/errors.js'
import { reserve, sendIn } from '../statement/send.js'
import { commit, swallowedError } from './ending.js'
import { Frame } from './frame.js'
import { beginSql, checkNestable, settingsOf, type TransactionOptions } from './options.js'
import { withRetries } from './retry.js'
import { applySettings } from './settings.js'
import { run, type Work } from './steps.js'
import { inTurn } from './turns.js'

/**
 * Runs work in a transaction, or in a savepoint if one is open. The call's deadline holds for all
 * of it. The caller counts it as work in flight.
 */
export function transact<T>(
  call: Call,
  work: Work<T>,
  options: TransactionOptions = {},
): Promise<T> {
  return inTurn(call, 'savepoint', command(beginSql(options)), (_, parent, begin) => {
    if (parent) return inSavepoint(call, parent, work, options)
    const tryOnce = (): Promise<T> => inTransaction(call, begin, work, options)
    // Only the outermost transaction can be tried again.
    const retries = call.engine.primary.outerTransaction ? 0 : options.retries
    return retries ? withRetries(call, retries, tryOnce) : tryOnce()
  })
}

/** Runs work and then undoes it. */
export async function transactAndRollBack<T>(call: Call, work: Work<T>): Promise<T> {
  const undo = new Error('Rolled back on purpose')
  let done: { result: T } | undefined
  try {
    return await transact(call, async frame => {
      done = { result: await work(frame) }
      throw undo
    })
  } catch (error) {
    if (error !== undo || !done) throw error
    return done.result
  }
}

function newFrame(
  call: Call,
  lease: Lease,
  parent: Frame | undefined,
  options: TransactionOptions,
): Frame {
  const within = [call.deadline, parent?.deadline ?? call.engine.shutdown]
  return new Frame(lease, new Deadline({ within }), parent, options)
}

async function inTransaction<T>(
  outer: Call,
  begin: Compiled,
  work: Work<T>,
  options: TransactionOptions,
): Promise<T> {
  const settings = settingsOf(options)
  const { prepareAs } = options
  const commitSql =
    prepareAs === undefined ? 'COMMIT' : `PREPARE TRANSACTION ${quoteLiteral(prepareAs)}`
  const lease = await reserve(outer, outer.engine.servers.primary, begin, 'transaction')
  if (lease.session.isInOuterTransaction)
    return await inOuterTransaction(outer, lease, work, options)
  const frame = newFrame(outer, lease, undefined, options)
  try {
    return await run(outer, frame, work, {
      first: begin,
      async start(call) {
        await sendIn(call, frame, begin)
        if (settings.length > 0) await applySettings(call, frame, settings)
      },
      async commit(call) {
        if (frame.failure instanceof ConnectionError) throw frame.failure
        await commit(call, lease, commitSql, () => frame.failure)
      },
      rollbackSql: 'ROLLBACK',
    })
  } finally {
    frame.dispose()
    lease.release()
  }
}

/** A savepoint in another library's transaction, for which a frame of ours stands in. */
async function inOuterTransaction<T>(
  call: Call,
  lease: Lease,
  work: Work<T>,
  options: TransactionOptions,
): Promise<T> {
  const standIn = newFrame(call, lease, undefined, {})
  try {
    return await inSavepoint(call, standIn, work, options)
  } finally {
    // Work that outlives the savepoint goes on as if nothing had been around it.
    standIn.state = 'committed'
    standIn.dispose()
    lease.release()
  }
}

async function inSavepoint<T>(
  outer: Call,
  parent: Frame,
  work: Work<T>,
  options: TransactionOptions,
): Promise<T> {
  checkNestable(parent, options)
  const settings = settingsOf(options)
  const frame = newFrame(outer, parent.lease, parent, options)
  const savepoint = command(`SAVEPOINT "tusq_${frame.depth}"`)
  let previous = settings
  parent.child = frame
  try {
    await sendIn(outer, parent, savepoint)
    const result = await run(outer, frame, work, {
      first: savepoint,
      async start(call) {
        if (options.readOnly) await sendIn(call, frame, command('SET TRANSACTION READ ONLY'))
        previous = await applySettings(call, frame, settings)
      },
      async commit(call) {
        try {
          // A released savepoint keeps its settings, which must end with it.
          await applySettings(call, frame, previous.reverse())
          await sendIn(call, frame, command(`RELEASE ${savepoint.sql}`))
        } catch (error) {
          throw isEcho(error) ? swallowedError(frame.failure) : error
        }
      },
      rollbackSql: `ROLLBACK TO ${savepoint.sql}; RELEASE ${savepoint.sql}`,
    })
    for (const home of frame.guests) if (home !== parent) parent.guests.add(home)
    return result
  } catch (error) {
    frame.abandon()
    for (const home of frame.guests) home.veto ??= undoneError(error)
    throw error
  } finally {
    frame.dispose()
  }
}

function undoneError(cause: unknown): TransactionError {
  return new TransactionError(
    'A statement of this transaction ran inside a nested one that stood still, and was undone ' +
      'with it, so all was rolled back. Await such statements before the nested transaction.',
    { cause },
  )
}
