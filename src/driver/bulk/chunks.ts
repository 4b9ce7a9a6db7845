import { BuildError } from '../../common/errors.js'
import { describe } from '../../common/js-values.js'

/** Items that are there already, or that arrive over time. */
export type Items<Item> = Iterable<Item> | AsyncIterable<Item>

/** A load that waits for its source soon lets in the statements around it, which may be that source. */
export const SOURCE_PATIENCE_MS = 100

export function checkItems(items: unknown, owner: string): void {
  const isObject = typeof items === 'object' && items !== null
  if (isObject && (Symbol.iterator in items || Symbol.asyncIterator in items)) return
  throw new BuildError(`${owner} takes an array or another iterable, but got ${describe(items)}.`)
}

/** Gathers items into chunks. */
export interface Collector<Item, Chunk> {
  /** Says whether it is time to take the chunk. */
  add(item: Item): boolean
  /** Gives none if nothing was added. */
  take(): [Chunk] | []
}

/** It awaits each item only if it has to, as that would cost more than encoding it. */
export async function* chunksOf<Item, Chunk>(
  items: Items<Item>,
  collector: Collector<Item, Chunk>,
): AsyncGenerator<Chunk, void> {
  if (Symbol.asyncIterator in items) {
    for await (const item of items) if (collector.add(item)) yield* collector.take()
  } else {
    for (const item of items) if (collector.add(item)) yield* collector.take()
  }
  yield* collector.take()
}

/** A chunk that is first on its way, and then stored. */
export interface Sending {
  readonly sent: Promise<unknown>
  readonly done: Promise<number>
}

/** Sends each chunk while the next is being made, and adds up the counts. It holds two at most. */
export async function sendChunks<Chunk>(
  chunks: AsyncIterable<Chunk>,
  send: (chunk: Chunk) => Sending,
): Promise<number> {
  let total = 0
  let previous = Promise.resolve(0)
  try {
    for await (const chunk of chunks) {
      total += await previous
      const { sent, done } = send(chunk)
      previous = done
      await Promise.race([sent, done])
    }
  } catch (error) {
    // A failed chunk aborts the transaction, which may be just why the source then failed.
    await previous
    throw error
  }
  return total + (await previous)
}
