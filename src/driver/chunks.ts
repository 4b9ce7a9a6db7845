import { BuildError } from '../errors.js'
import { describe } from '../values.js'

/** Items that are there already, or that arrive over time. */
export type Items<Item> = Iterable<Item> | AsyncIterable<Item>

export function checkItems(items: unknown, owner: string): void {
  const isObject = typeof items === 'object' && items !== null
  if (isObject && (Symbol.iterator in items || Symbol.asyncIterator in items)) return
  throw new BuildError(`${owner} takes an array or another iterable, but got ${describe(items)}.`)
}

/**
 * Converts items as they come, and groups them. It awaits each item only if it has to, as that
 * would cost more than encoding it. `isFull` sees each converted item, and the size of its chunk.
 */
export async function* chunksOf<Item, Converted>(
  items: Items<Item>,
  convert: (item: Item) => Converted,
  isFull: (last: Converted, count: number) => boolean,
): AsyncGenerator<Converted[]> {
  let chunk: Converted[] = []
  const add = (item: Item): boolean => {
    const converted = convert(item)
    return isFull(converted, chunk.push(converted))
  }
  const take = (): Converted[] => {
    const full = chunk
    chunk = []
    return full
  }

  if (Symbol.asyncIterator in items) {
    for await (const item of items) if (add(item)) yield take()
  } else {
    for (const item of items) if (add(item)) yield take()
  }
  if (chunk.length > 0) yield chunk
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
