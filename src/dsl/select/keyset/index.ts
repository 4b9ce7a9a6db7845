import { selectNode } from '../../../ast/nodes.js'
import type { SelectNode } from '../../../ast/statement.js'
import { BuildError } from '../../../common/errors.js'
import { checkOptions } from '../../../common/option-checks.js'
import { mapProjection, project } from '../../project.js'
import type { Scope } from '../../source/scope.js'
import { nested } from '../as-value.js'
import { Cursors, type Keys, type Position } from './cursor.js'
import { checkOrder, forwardOrder, fullOrder } from './order.js'
import {
  isBackwards,
  type KeyedRow,
  locksRows,
  lookAhead,
  ranked,
  rowsAfter,
  rowsFrom,
} from './rows.js'
import { areTied } from './ties.js'

/** A page of rows, and the cursor of the next page if there is one. */
export interface KeysetPage<Row> {
  rows: Row[]
  next: string | null
}

/** A page of rows, and the cursors of the pages on either side, where there are any. */
export interface CursorPage<Row> extends KeysetPage<Row> {
  previous: string | null
}

/** Which page of a keyset to read, going forwards. */
export interface KeysetOptions {
  readonly limit: number
  /** The `next` of the page before. Leave it out for the first page. */
  readonly after?: string | null | undefined
}

/** Which page of a keyset to read, going either way. */
export interface CursorOptions {
  readonly limit: number
  /** The `next` or the `previous` of another page, or null for the first page. */
  readonly cursor: string | null | undefined
}

/** One way of reading the rows beyond a cursor. */
interface Reading {
  readonly limit: number
  /** So many rows of a query, the nearest to the cursor first. */
  select(query: SelectNode, count: number): SelectNode
  /** As `select`, with all that `areTied` needs. */
  selectToCompare(query: SelectNode, count: number): SelectNode
  areTied(first: KeyedRow, second: KeyedRow): boolean
  toPage(found: KeyedRow[], hasMore: boolean): unknown
}

/** The statement for one page. It reads one row more, which tells if another page follows. */
function pageStatement(query: SelectNode, reading: Reading): SelectNode {
  const { limit } = reading
  // That row is not the page's own, so a page that locks reads it apart, without the lock.
  const isApart = locksRows(query)
  const seen = nested(reading.selectToCompare(isApart ? lookAhead(query) : query, limit + 1), true)
  const parts = isApart ? [seen, nested(reading.select(query, limit), true)] : [seen]

  function toPage([all, own = all.slice(0, limit)]: [KeyedRow[], KeyedRow[]?]): unknown {
    const [last, following] = all.slice(limit - 1)
    if (last && following && reading.areTied(last, following)) {
      throw new BuildError(
        'Two rows tie in this order, so the next page would skip one. End orderBy with a unique key.',
      )
    }
    return reading.toPage(own, own.length === limit && following !== undefined)
  }
  return selectNode([], mapProjection(project(parts), toPage))
}

function forwardPage(query: SelectNode, scope: Scope, { limit, after }: KeysetOptions): SelectNode {
  const order = forwardOrder(query, scope)
  checkOrder(query, order)
  const cursors = new Cursors(query, order.keys, order.keys.length)
  const position = after === undefined || after === null ? undefined : cursors.decode(after)
  if (position && position.side !== '>') {
    throw new BuildError('after takes only the cursor of a next page. Pass this one as cursor.')
  }
  const select: Reading['select'] = (from, count) => {
    return rowsAfter(from, order.keys, position?.keys, count)
  }
  return pageStatement(query, {
    limit,
    select,
    selectToCompare: select,
    areTied: ([, first], [, second]) => !order.isTotal && areTied(order.keys, first, second),
    toPage(found, hasMore): KeysetPage<unknown> {
      const keys = found.at(-1)?.[1]
      const next = hasMore && keys ? cursors.encodeForward(keys) : null
      return { rows: found.map(([row]) => row), next }
    },
  })
}

/** Where the rows are that a page has left behind. An empty page has no row of its own to tell. */
function wayBack(position: Position, nearest: Keys | undefined): Position {
  if (nearest) return { side: isBackwards(position) ? '>' : '<', keys: nearest }
  const others = { '>': '<=', '<': '>=', '>=': '<', '<=': '>' } as const
  return { side: others[position.side], keys: position.keys }
}

function twoWayPage(query: SelectNode, scope: Scope, { limit, cursor }: CursorOptions): SelectNode {
  const order = fullOrder(query, scope)
  checkOrder(query, order)
  const cursors = new Cursors(query, order.keys, forwardOrder(query, scope).keys.length)
  const position = cursor === undefined || cursor === null ? undefined : cursors.decode(cursor)
  const select: Reading['select'] = (from, count) => rowsFrom(from, order.keys, position, count)
  return pageStatement(query, {
    limit,
    select,
    selectToCompare: order.isTotal ? select : (from, count) => ranked(select(from, count)),
    areTied: ([, , first], [, , second]) => !order.isTotal && first === second,
    toPage(found, hasMore): CursorPage<unknown> {
      const rows = found.map(([row]) => row)
      const side = isBackwards(position) ? '<' : '>'
      const keys = found.at(-1)?.[1]
      const onward = hasMore && keys ? cursors.encode({ side, keys }) : null
      const back = position ? cursors.encode(wayBack(position, found[0]?.[1])) : null
      if (side === '>') return { rows, next: onward, previous: back }
      return { rows: rows.reverse(), next: back, previous: onward }
    },
  })
}

export function keysetOf(
  query: SelectNode,
  scope: Scope,
  options: CursorOptions | KeysetOptions,
): SelectNode {
  checkOptions(options, ['limit', 'cursor', 'after'], 'keyset')
  if (!Number.isInteger(options.limit) || options.limit < 1) {
    throw new BuildError('The limit of keyset must be a whole number, 1 or more.')
  }
  if (!('cursor' in options)) return forwardPage(query, scope, options)
  if ('after' in options) throw new BuildError('keyset takes cursor or after, not both.')
  return twoWayPage(query, scope, options)
}
