// A keyset cursor is base64url of the JSON [checksum, ...keys], with each key as the server's text.
import type { OrderNode } from '../../ast/expression.js'
import { EncodeError } from '../../common/errors.js'
import { encodeText } from '../../types/codecs/strings.js'

export type Keys = readonly (string | null)[]

/** FNV-1a over the order and the keys. It finds mistakes, and is no defence against forgery. */
function checksum(order: readonly OrderNode[], keys: Keys): number {
  const sortedBy = order.map(({ node, type, direction, nulls }) => {
    return [node.kind === 'column' ? node.name : node.kind, type.name, direction === 'DESC', nulls]
  })
  let hash = 0x811c9dc5
  for (const byte of new TextEncoder().encode(JSON.stringify([sortedBy, keys]))) {
    hash = Math.imul(hash ^ byte, 0x01000193)
  }
  return hash >>> 0
}

export function encodeCursor(order: readonly OrderNode[], keys: Keys): string {
  const bytes = new TextEncoder().encode(JSON.stringify([checksum(order, keys), ...keys]))
  const base64 = btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join(''))
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')
}

function parse(order: readonly OrderNode[], cursor: string): Keys | undefined {
  const binary = atob(cursor.replaceAll('-', '+').replaceAll('_', '/'))
  const json = new TextDecoder().decode(Uint8Array.from(binary, byte => byte.charCodeAt(0)))
  const [, ...keys] = JSON.parse(json)
  for (const [index, { type }] of order.entries()) {
    if (keys[index] !== null) type.decode(encodeText(keys[index]))
  }
  return keys.length === order.length && encodeCursor(order, keys) === cursor ? keys : undefined
}

export function decodeCursor(order: readonly OrderNode[], cursor: string): Keys {
  let keys: Keys | undefined
  try {
    keys = parse(order, cursor)
  } catch {
    // Every way in which it can be damaged gets the same answer.
  }
  if (keys) return keys
  throw new EncodeError(
    'The cursor is damaged, or is from a query with another order. Start from the first page.',
    cursor,
  )
}
