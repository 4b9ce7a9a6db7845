import type { FrameBoundNode, FrameNode, Node, WindowNode } from '../ast/expression.js'
import { BuildError } from '../common/errors.js'
import { isRecord } from '../common/js-values.js'
import { checkOptions, oneOf } from '../common/option-checks.js'
import * as pg from '../types/pg.js'
import { checkSortable } from '../types/sql-type.js'
import { checkExpression, valueNode } from './operand.js'
import { type Orderings, toOrderNodes } from './ordering.js'
import { Typed } from './typed.js'

const UNITS = ['rows', 'range', 'groups'] as const
const EDGES = ['unbounded preceding', 'current row', 'unbounded following'] as const
const EXCLUSIONS = ['current row', 'group', 'ties'] as const

/** A count, or in a `range` frame a distance. A string is an interval. */
type Offset = number | string | Typed

type FrameBound = (typeof EDGES)[number] | { preceding: Offset } | { following: Offset }

/** What follows `OVER`. It is a plain object, so several functions can share one. */
export interface Window {
  readonly partitionBy?: Typed | readonly Typed[]
  readonly orderBy?: Orderings
  /** `ROWS BETWEEN start AND end`. */
  readonly rows?: readonly [start: FrameBound, end: FrameBound]
  /** `RANGE BETWEEN start AND end`. */
  readonly range?: readonly [start: FrameBound, end: FrameBound]
  /** `GROUPS BETWEEN start AND end`. */
  readonly groups?: readonly [start: FrameBound, end: FrameBound]
  readonly exclude?: (typeof EXCLUSIONS)[number]
}

function boundNode(bound: unknown): FrameBoundNode {
  if (!isRecord(bound)) return { keyword: oneOf(bound, EDGES, 'A frame bound').toUpperCase() }
  const side = oneOf(Object.keys(bound).join(), ['preceding', 'following'], "A frame bound's key")
  const offset = bound[side]
  const keyword = side.toUpperCase()
  if (offset instanceof Typed) return { keyword, offset: offset.node }
  const isInterval = typeof offset === 'string'
  const type = isInterval ? pg.interval : pg.float8
  return { keyword, offset: valueNode(type, offset, 'a frame bound', isInterval) }
}

function frameNode(window: Window): FrameNode | undefined {
  const [unit, ...others] = UNITS.filter(name => window[name] !== undefined)
  const { exclude } = window
  if (!unit && exclude === undefined) return undefined
  if (!unit || others.length > 0) {
    throw new BuildError('A window frame takes exactly one of rows, range and groups.')
  }
  return {
    unit: unit.toUpperCase(),
    start: boundNode(window[unit]?.[0]),
    end: boundNode(window[unit]?.[1]),
    exclude: exclude && oneOf(exclude, EXCLUSIONS, 'exclude').toUpperCase(),
  }
}

function partitionNode(key: unknown): Node {
  const { node, type } = checkExpression(key, 'partitionBy')
  checkSortable(type, 'partitionBy')
  return node
}

export function windowNode(window: Window = {}): WindowNode {
  checkOptions(window, ['partitionBy', 'orderBy', ...UNITS, 'exclude'], 'over')
  const partitionBy = [window.partitionBy ?? []].flat()
  return {
    partitionBy: partitionBy.map(partitionNode),
    orderBy: toOrderNodes(window.orderBy ?? []),
    frame: frameNode(window),
  }
}
