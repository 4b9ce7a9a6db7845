import { BuildError, TransactionError } from '../../common/errors.js'
import { type Compiled, compile, type Statement } from '../../render/compiled.js'
import type { Call } from '../call.js'
import { checkCount, type RunOptions } from '../options.js'
import { executeAll, pipeline } from '../statement/execute.js'
import { totalOf } from '../statement/result.js'
import { transact } from '../transaction/transact.js'
import { checkItems, chunksOf, type Items, sendChunks } from './chunks.js'

/** The options of `db.execMany`. A timeout counts for the whole call. */
export interface ExecManyOptions extends RunOptions {
  /** Commits after every so many items, instead of once at the end. */
  readonly commitEvery?: number | undefined
  /** Told after each commit how many items are stored, which is where to resume after a failure. */
  readonly onCommit?: ((itemCount: number) => unknown) | undefined
}

/** How many statements are on their way at a time. */
const PIPELINE_DEPTH = 500

function nextTask(): Promise<void> {
  return new Promise(resolve => (globalThis.setImmediate ?? setTimeout)(resolve))
}

function sendAll(call: Call, chunks: AsyncIterable<Compiled[]>): Promise<number> {
  return sendChunks(chunks, chunk => {
    return { done: pipeline(call, chunk).then(totalOf), sent: nextTask() }
  })
}

export async function execMany<Args>(
  call: Call,
  cached: (args: Args) => Statement,
  items: Items<Args>,
  { commitEvery, onCommit }: ExecManyOptions = {},
): Promise<number> {
  if (typeof cached !== 'function') {
    throw new BuildError(
      'execMany takes what sql.cache returns, and then the arguments for each run.',
    )
  }
  checkItems(items, 'execMany')
  checkCount(commitEvery, 'commitEvery')
  if (commitEvery && call.locate()?.isSandbox === false) {
    throw new TransactionError('commitEvery cannot commit inside a transaction. Leave it out.')
  }
  const size = commitEvery ?? PIPELINE_DEPTH
  const waiting: Compiled[] = []
  const chunks = chunksOf(items, {
    add: args => waiting.push(compile(cached(args))) === size,
    take: () => (waiting.length > 0 ? [waiting.splice(0)] : []),
  })

  if (!commitEvery) {
    return await transact(call, frame => sendAll(call.within(frame), chunks))
  }
  let total = 0
  let itemCount = 0
  for await (const chunk of chunks) {
    total += await executeAll(call, chunk, totalOf)
    itemCount += chunk.length
    await onCommit?.(itemCount)
  }
  return total
}
