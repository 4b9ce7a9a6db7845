// The getters and methods of a table on the optional side of a join. The compiler makes their
// results nullable, but not the insides of those. So a result that holds the table's own columns,
// as nested rows or an array do, is null as a whole where no row matched.
import type { Node } from '../../ast/expression.js'
import { binary, conjoin, NULL } from '../../ast/nodes.js'
import { type Projection, valuesOf } from '../../ast/projection.js'
import { nodesIn } from '../../ast/walk.js'
import { isPlainObject } from '../../common/js-values.js'
import { aggregateOf } from '../../expr/aggregate.js'
import { make } from '../../expr/expr.js'
import { Subquery } from '../../expr/source.js'
import { Typed } from '../../expr/typed.js'
import { membersOf } from '../../model/aliases.js'
import * as pg from '../../types/pg.js'

const holdsItsArguments = /^(?:jsonb_build_\w+|array_agg|jsonb_agg|jsonb_object_agg)$/

/** The columns of a select that may be null, and those of the selects nested in it. */
function nullableCells({ columns, shape }: Projection): Node[] {
  return valuesOf(shape).flatMap(({ index, isNullable }) => {
    const column = columns[index] ?? NULL
    return isNullable || column.kind === 'nested' ? column : []
  })
}

function cellsOf(node: Node): readonly Node[] {
  if (node.kind === 'nested') return nullableCells(node.query.projection)
  if (node.kind === 'array') return node.items
  return 'args' in node && holdsItsArguments.test(node.name) ? node.args : []
}

/** One of these columns that has a part in the value of a cell. */
function heldColumn(cells: readonly Node[], columns: ReadonlySet<unknown>): Node | undefined {
  for (const node of nodesIn(cells, ({ kind }) => kind !== 'nested' && kind !== 'subquery')) {
    const held = node.kind === 'nested' ? heldColumn(cellsOf(node), columns) : undefined
    if (held) return held
    if (node.kind === 'column' && columns.has(node)) return node
  }
  return undefined
}

/** `witnesses` are the table's columns that are null only where no row matched. */
function whereMatched(result: unknown, witnesses: ReadonlySet<unknown>): unknown {
  if (Array.isArray(result) || isPlainObject(result)) {
    const items = Object.entries(result).map(
      ([key, item]) => [key, whereMatched(item, witnesses)] as const,
    )
    if (items.every(([key, item]) => item === Reflect.get(result, key))) return result
    return Array.isArray(result) ? items.map(([, item]) => item) : Object.fromEntries(items)
  }
  let cells: readonly Node[] = []
  if (result instanceof Typed) cells = cellsOf(result.node)
  if (result instanceof Subquery) cells = nullableCells(result.toSubquery().projection)
  const witness = heldColumn(cells, witnesses)
  if (!witness) return result

  const when = binary(witness, 'IS NOT', NULL)
  if (!(result instanceof Typed))
    return hasWhere(result) ? result.where(() => make(when, pg.bool, false)) : result
  const { node, type } = result
  if (node.kind === 'aggregate')
    return aggregateOf({ ...node, filter: conjoin(node.filter, when) }, type, true)
  return make(
    { kind: 'case', branches: [{ when, result: node }], otherwise: undefined },
    type,
    true,
  )
}

function hasWhere(select: unknown): select is { where(condition: () => Typed): unknown } {
  return select instanceof Subquery && 'where' in select
}

/** Gives `optional`, which is `table` with nullable columns, its getters and methods. */
export function withOptionalMembers(optional: object, table: object): object {
  const members = Object.entries(membersOf(Object.getPrototypeOf(table)))
  if (members.length === 0) return optional
  const witnesses = new Set(
    Object.values(table).flatMap(column => (column.isNullable ? [] : column.node)),
  )
  for (const [key, { get, value: method }] of members) {
    if (Object.hasOwn(optional, key)) continue
    const call = (...args: unknown[]): unknown =>
      whereMatched((get ?? method).apply(optional, args), witnesses)
    // The compiler takes an optional table's getters for fields, so a spread has to copy them.
    Object.defineProperty(optional, key, get ? { get: call, enumerable: true } : { value: call })
  }
  return optional
}
