// One JSON value on each line, in both directions, without holding more than a piece in memory.
import { createInterface } from 'node:readline'
import { Readable } from 'node:stream'
import type { ReadableStream as NodeStream } from 'node:stream/web'

/** `read` gets each value, and its index as a path. */
export async function* parseLines<Value>(
  body: ReadableStream,
  read: (json: unknown, path: [index: number]) => Value,
): AsyncGenerator<Value> {
  let index = 0
  for await (const line of createInterface(Readable.fromWeb(body as NodeStream))) {
    if (line.trim() !== '') yield read(JSON.parse(line), [index++])
  }
}

/** It takes a value only when the client has room for it, and stops when the client goes away. */
export function toLines(values: AsyncGenerator<unknown>): ReadableStream {
  const encoder = new TextEncoder()
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await values.next()
      if (done) controller.close()
      else controller.enqueue(encoder.encode(`${JSON.stringify(value)}\n`))
    },
    async cancel() {
      await values.return(undefined)
    },
  })
}
