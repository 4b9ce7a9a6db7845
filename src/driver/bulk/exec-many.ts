import { BuildError, TransactionError } from '../../common/errors.js'
import { type Compiled, compile, type Statement } from '../../render/compiled.js'
import type { Call } from '../call.js'
import { checkCount, type RunOptions } from '../options.js'
import { command } from '../statement/command.js'
import { canceledError } from '../statement/errors.js'
import { executeAll, pipeline } from '../statement/execute.js'
import { totalOf } from '../statement/result.js'
import { transact } from '../transaction/transact.js'
import {
  type Collector,
  checkItems,
  chunksOf,
  type Items,
  SOURCE_PATIENCE_MS,
  sendChunks,
} from './chunks.js'

/** The options of `db.execMany`. A timeout counts for the whole call. */
export interface ExecManyOptions extends RunOptions {
  /** Commits after every so many items, instead of once at the end. */
  readonly commitEvery?: number | undefined
  /** Told after each commit how many items are stored, which is where to resume after a failure. */
  readonly onCommit?: ((itemCount: number) => unknown) | undefined
}

/** How many statements are on their way at a time. */
const PIPELINE_DEPTH = 500

/** How many characters a chunk may hold, with so many for each statement besides its parameters. */
const CHUNK_CHARACTERS = 8 * 1024 * 1024
const STATEMENT_CHARACTERS = 1024

interface Chunk {
  readonly statements: Compiled[]
  /** Whether it was cut for its size, before its group of statements was complete. */
  readonly isCutShort: boolean
}

class StatementCollector<Args> implements Collector<Args, Chunk> {
  itemCount = 0
  #statements: Compiled[] = []
  #characters = 0

  constructor(
    private readonly cached: (args: Args) => Statement,
    private readonly groupSize: number,
  ) {}

  add(args: Args): boolean {
    const statement = compile(this.cached(args))
    this.#statements.push(statement)
    this.#characters += STATEMENT_CHARACTERS
    for (const text of statement.params) this.#characters += text?.length ?? 0
    return ++this.itemCount % this.groupSize === 0 || this.#characters >= CHUNK_CHARACTERS
  }

  take(): [Chunk] | [] {
    const isCutShort = this.#characters >= CHUNK_CHARACTERS && this.itemCount % this.groupSize > 0
    const statements = this.#statements
    this.#statements = []
    this.#characters = 0
    return statements.length > 0 ? [{ statements, isCutShort }] : []
  }
}

function nextTask(): Promise<void> {
  return new Promise(resolve => (globalThis.setImmediate ?? setTimeout)(resolve))
}

function sendInOneTransaction(call: Call, chunks: AsyncIterable<Chunk>): Promise<number> {
  return transact(call, frame => {
    frame.patienceMs = SOURCE_PATIENCE_MS
    const inside = call.with({ bound: frame })
    return sendChunks(chunks, ({ statements }) => ({
      done: pipeline(inside, statements).then(totalOf),
      sent: nextTask(),
    }))
  })
}

/** The chunks of one transaction. It leaves the source open for the next. */
async function* groupFrom(first: Chunk, source: AsyncIterator<Chunk, void>): AsyncGenerator<Chunk> {
  yield first
  for (let chunk = first; chunk.isCutShort; ) {
    const next = await source.next()
    if (next.done) return
    chunk = next.value
    yield chunk
  }
}

async function commitInGroups(
  call: Call,
  chunks: AsyncGenerator<Chunk, void>,
  onCommit: () => unknown,
): Promise<number> {
  const { deadline = call.engine.shutdown } = call
  const inTime = <T>(work: Promise<T>, awaited: string): Promise<T> =>
    deadline.race(work, expiry => canceledError(command('BEGIN'), expiry, awaited))
  let total = 0
  try {
    for (;;) {
      const { done, value: chunk } = await inTime(chunks.next(), 'its source')
      if (done) return total
      total += await (chunk.isCutShort
        ? sendInOneTransaction(call, groupFrom(chunk, chunks))
        : executeAll(call, chunk.statements, totalOf))
      await inTime(Promise.resolve(onCommit()), 'onCommit')
    }
  } finally {
    await deadline.waitFor(chunks.return())
  }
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
  const isInTransaction = call.locate()?.isSandbox === false || call.engine.primary.outerTransaction
  if (commitEvery && isInTransaction) {
    throw new TransactionError('commitEvery cannot commit inside a transaction. Leave it out.')
  }
  const collector = new StatementCollector(cached, commitEvery ?? PIPELINE_DEPTH)
  const chunks = chunksOf(items, collector)
  if (!commitEvery) return await sendInOneTransaction(call, chunks)
  return await commitInGroups(call, chunks, () => onCommit?.(collector.itemCount))
}
