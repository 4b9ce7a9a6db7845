import type { Node } from './expression.js'
import { binary, call } from './nodes.js'

/** PostgreSQL's limit on the arguments of a function. */
export const MAX_ARGUMENTS = 100

export function chunked(nodes: readonly Node[]): Node[][] {
  const chunks: Node[][] = []
  for (let start = 0; start < nodes.length; start += MAX_ARGUMENTS) {
    chunks.push(nodes.slice(start, start + MAX_ARGUMENTS))
  }
  return chunks
}

/** Builds an object or an array of any width. Only jsonb can be joined, so wide ones are jsonb. */
export function buildJson(form: 'object' | 'array', args: readonly Node[], isJsonb: boolean): Node {
  if (args.length <= MAX_ARGUMENTS) return call(`json${isJsonb ? 'b' : ''}_build_${form}`, args)
  const parts = chunked(args).map(part => call(`jsonb_build_${form}`, part))
  return parts.reduce((whole, part) => binary(whole, '||', part))
}
