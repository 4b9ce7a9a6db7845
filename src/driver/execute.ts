// Runs the user's statements, one or several at a time.
import { BuildError, QueryError } from '../common/errors.js'
import { describe } from '../common/js-values.js'
import { type Compiled, compile, type Statement } from '../render/compiled.js'
import type { Call } from './call.js'
import { checkScript } from './commands.js'
import type { Engine } from './engine.js'
import type { Frame } from './frame.js'
import type { Result } from './result.js'
import { transact } from './transaction.js'

/** What a caller reads of a statement's result. */
export type Rows = Pick<Result, 'count' | 'received' | 'rows'>

/** How a prepared statement fails once its table has changed, or it has been discarded. */
const STALE_CODES = ['0A000', '26000', '42883', '42804']

function joined(results: readonly Rows[]): Rows {
  return {
    count: results.reduce((sum, result) => sum + result.count, 0),
    received: results.reduce((sum, result) => sum + result.received, 0),
    rows: () => results.flatMap(result => result.rows()),
  }
}

/** Waits for all, so that a failure is the first statement's, and not one of its echoes. */
async function inOrder<T>(pending: readonly Promise<T>[]): Promise<T[]> {
  return (await Promise.allSettled(pending)).map(outcome => {
    if (outcome.status === 'rejected') throw outcome.reason
    return outcome.value
  })
}

/** Sends statements down the pipeline without waiting for one another. */
export function pipeline(
  engine: Engine,
  frame: Frame,
  statements: readonly Compiled[],
  call: Call,
): Promise<Rows[]> {
  const send = async (compiled: Compiled): Promise<Result> =>
    engine.inTurn(frame, 'share', current => engine.sendIn(current ?? frame, compiled, call))
  const sendParts = (compiled: Compiled): Promise<Rows> =>
    compiled.rest ? inOrder([compiled, ...compiled.rest].map(send)).then(joined) : send(compiled)
  return inOrder(statements.map(sendParts))
}

/** Whether a failed call can simply be run again, unprepared. Nothing of it was committed. */
export function isStale(
  error: unknown,
  engine: Engine,
  bound: Frame | undefined,
  call: Call,
): boolean {
  const mayBeStale = error instanceof QueryError && STALE_CODES.includes(error.code)
  return mayBeStale && call.prepare && engine.prepares && !engine.frameOf(bound)
}

/** Runs statements in one transaction, and reads their results before it commits. */
export async function executeAll<T>(
  engine: Engine,
  bound: Frame | undefined,
  statements: readonly Compiled[],
  call: Call,
  read: (results: Rows[]) => T,
): Promise<T> {
  for (const { isScript, sql } of statements) if (isScript) checkScript(sql)
  const work = async (frame: Frame): Promise<T> =>
    read(await pipeline(engine, frame, statements, call))
  try {
    return await transact(engine, bound, work, {}, call.signal)
  } catch (error) {
    if (!isStale(error, engine, bound, call)) throw error
    return await executeAll(engine, bound, statements, call.unprepared(), read)
  }
}

export function execute(
  engine: Engine,
  bound: Frame | undefined,
  compiled: Compiled,
  call: Call,
): Promise<Rows> {
  // In a test's transaction a statement gets a savepoint, so that it fails alone, as on the pool.
  if (compiled.rest || (engine.sandbox && engine.locate(bound)?.isSandbox)) {
    return executeAll(engine, bound, [compiled], call, joined)
  }
  if (compiled.isScript) checkScript(compiled.sql)
  return engine.inTurn(bound, 'share', frame =>
    frame ? engine.sendIn(frame, compiled, call) : engine.sendAlone(compiled, call),
  )
}

/** For each statement its rows, or its count if it returns none. */
export function batch<Results>(
  engine: Engine,
  bound: Frame | undefined,
  statements: readonly Statement[],
  call: Call,
): Promise<Results> {
  if (!Array.isArray(statements)) {
    throw new BuildError(`batch takes a list of statements, but got ${describe(statements)}.`)
  }
  const all = Array.from(statements, compile)
  const read = (results: Rows[]): Results =>
    results.map((result, index) => (all[index]?.reader ? result.rows() : result.count)) as Results
  return executeAll(engine, bound, all, call, read)
}
