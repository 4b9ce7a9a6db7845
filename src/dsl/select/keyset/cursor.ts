// A cursor is base64url of a JSON array, with each key as the server's text:
//   format 1: [checksum, ...keys]. It leads forwards, and knows its order only by column names.
//   format 2: [side, checksum, ...keys]. It knows its order by the SQL of each key.
import type { OrderNode } from '../../../ast/expression.js'
import type { SelectNode } from '../../../ast/statement.js'
import { EncodeError } from '../../../common/errors.js'
import { fingerprint } from '../../../render/render.js'
import { encodeText } from '../../../types/codecs/strings.js'
import { withoutMaps } from '../../../types/sql-type.js'
import { hasNullsLast } from './order.js'

export type Keys = readonly (string | null)[]

const SIDES = ['>', '<', '>=', '<='] as const

/** Where a page is: on this side of the row with these keys. */
export interface Position {
  readonly side: (typeof SIDES)[number]
  readonly keys: Keys
}

/** FNV-1a. It finds mistakes, and is no defence against forgery. */
function checksum(data: unknown): number {
  let hash = 0x811c9dc5
  for (const byte of new TextEncoder().encode(JSON.stringify(data))) {
    hash = Math.imul(hash ^ byte, 0x01000193)
  }
  return hash >>> 0
}

function pack(items: readonly unknown[]): string {
  const bytes = new TextEncoder().encode(JSON.stringify(items))
  const base64 = btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join(''))
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')
}

function unpack(cursor: string): unknown[] {
  const binary = atob(cursor.replaceAll('-', '+').replaceAll('_', '/'))
  return JSON.parse(new TextDecoder().decode(Uint8Array.from(binary, byte => byte.charCodeAt(0))))
}

/** The cursors of one query. */
export class Cursors {
  readonly #query: SelectNode
  readonly #order: readonly OrderNode[]
  /** How many keys a cursor of `after` has. That of `cursor` may have more. */
  readonly #leastKeys: number

  constructor(query: SelectNode, order: readonly OrderNode[], leastKeys: number) {
    this.#query = query
    this.#order = order
    this.#leastKeys = leastKeys
  }

  encode({ side, keys }: Position): string {
    const order = this.#order.slice(0, keys.length)
    const sortedBy = fingerprint(
      order.map(key => key.node),
      this.#query.from.map(item => item.table),
    )
    const ways = order.map(key => [key.direction === 'DESC', hasNullsLast(key)])
    return pack([side, checksum([sortedBy, ways, side, keys]), ...keys])
  }

  /** A cursor for `after`: in format 1, wherever that tells this order from others. */
  encodeForward(keys: Keys): string {
    const isPlain =
      this.#query.from.length === 1 && this.#order.every(key => key.node.kind === 'column')
    return isPlain ? this.#encodeFormat1(keys) : this.encode({ side: '>', keys })
  }

  decode(cursor: string): Position {
    try {
      const position = this.#parse(cursor)
      if (position) return position
    } catch {
      // Every way in which it can be damaged gets the same answer.
    }
    throw new EncodeError(
      'The cursor is damaged, or is from a query with another order. Start from the first page.',
      cursor,
    )
  }

  #encodeFormat1(keys: Keys): string {
    const sortedBy = this.#order.slice(0, keys.length).map(({ node, type, direction, nulls }) => {
      return [
        node.kind === 'column' ? node.name : node.kind,
        type.name,
        direction === 'DESC',
        nulls,
      ]
    })
    return pack([checksum([sortedBy, keys]), ...keys])
  }

  #parse(cursor: string): Position | undefined {
    const items = unpack(cursor)
    const side = SIDES.find(known => known === items[0])
    const keys = items.slice(side ? 2 : 1).map(key => (key === null ? key : encodeText(key)))
    if (keys.length !== this.#leastKeys && keys.length !== this.#order.length) return undefined
    for (const [index, { type }] of this.#order.entries()) {
      const key = keys[index]
      if (typeof key === 'string') withoutMaps(type).decode(key)
    }
    const expected = side ? this.encode({ side, keys }) : this.#encodeFormat1(keys)
    return keys.length > 0 && expected === cursor ? { side: side ?? '>', keys } : undefined
  }
}
