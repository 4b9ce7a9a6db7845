import { BuildError, TransactionError } from '../common/errors.js'
import { type Compiled, compile, type Statement } from '../render/compiled.js'
import type { Call } from './call.js'
import { checkItems, chunksOf, type Items, sendChunks } from './chunks.js'
import type { Engine } from './engine.js'
import { executeAll, pipeline, type Rows } from './execute.js'
import type { Frame } from './frame.js'
import { checkCount, type RunOptions } from './options.js'
import { transact } from './transaction.js'

/** The options of `db.execMany`. A timeout counts for the whole call. */
export interface ExecManyOptions extends RunOptions {
  /** Commits after every so many items, instead of once at the end. */
  readonly commitEvery?: number | undefined
  /** Told after each commit how many items are stored, which is where to resume after a failure. */
  readonly onCommit?: ((itemCount: number) => unknown) | undefined
}

/** How many statements are on their way at a time. */
const PIPELINE_DEPTH = 500

function totalOf(results: readonly Rows[]): number {
  return results.reduce((sum, result) => sum + result.count, 0)
}

function nextTask(): Promise<void> {
  return new Promise(resolve => (globalThis.setImmediate ?? setTimeout)(resolve))
}

function sendAll(
  engine: Engine,
  frame: Frame,
  chunks: AsyncIterable<Compiled[]>,
  call: Call,
): Promise<number> {
  return sendChunks(chunks, chunk => {
    return { done: pipeline(engine, frame, chunk, call).then(totalOf), sent: nextTask() }
  })
}

export async function execMany<Args>(
  engine: Engine,
  bound: Frame | undefined,
  cached: (args: Args) => Statement,
  items: Items<Args>,
  call: Call,
  { commitEvery, onCommit }: ExecManyOptions = {},
): Promise<number> {
  if (typeof cached !== 'function') {
    throw new BuildError(
      'execMany takes what sql.cache returns, and then the arguments for each run.',
    )
  }
  checkItems(items, 'execMany')
  checkCount(commitEvery, 'commitEvery')
  if (commitEvery && engine.locate(bound)?.isSandbox === false) {
    throw new TransactionError('commitEvery cannot commit inside a transaction. Leave it out.')
  }
  const size = commitEvery ?? PIPELINE_DEPTH
  const waiting: Compiled[] = []
  const chunks = chunksOf(items, {
    add: args => waiting.push(compile(cached(args))) === size,
    take: () => (waiting.length > 0 ? [waiting.splice(0)] : []),
  })

  if (!commitEvery) {
    const work = (frame: Frame): Promise<number> => sendAll(engine, frame, chunks, call)
    return await transact(engine, bound, work, {}, call.signal)
  }
  let total = 0
  let itemCount = 0
  for await (const chunk of chunks) {
    total += await executeAll(engine, bound, chunk, call, totalOf)
    itemCount += chunk.length
    await onCommit?.(itemCount)
  }
  return total
}
