import type { Node } from '../../ast/expression.js'
import { call, keyword, selectFrom, selectNode, subquery, withColumns } from '../../ast/nodes.js'
import type { SelectNode } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { checkOptions } from '../../common/option-checks.js'
import { make } from '../../expr/expr.js'
import { comparedOperand } from '../../expr/operand.js'
import type { Typed } from '../../expr/typed.js'
import { integerCodec } from '../../types/codecs/numbers.js'
import type { IntegerKind, OfKind } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { SqlType } from '../../types/sql-type.js'
import { project } from '../project.js'
import { nested } from './as-value.js'

/** A number of rows: a value, or a parameter of a cached statement. */
export type RowCount = number | Typed<OfKind<IntegerKind>, never>

/** A page of rows, and how many there are in all. */
export interface Page<Row> {
  rows: Row[]
  total: number
}

const rowCountType = new SqlType({
  ...pg.int4.definition,
  ...integerCodec(0, Number.MAX_SAFE_INTEGER),
})

export function rowCountNode(count: unknown, clause: string): Node {
  if (count === null) throw new BuildError(`${clause} takes a number. For none, leave it out.`)
  return comparedOperand(count, rowCountType, clause)
}

/** One statement, so that the rows and the total agree, also past the last page. */
export function pageOf(
  query: SelectNode,
  options: { limit: unknown; offset?: unknown },
): SelectNode {
  checkOptions(options, ['limit', 'offset'], 'page')
  if (query.limit || query.offset) {
    throw new BuildError('page sets the limit and the offset itself: leave them out of the query.')
  }
  const limit = rowCountNode(options.limit, 'limit')
  const offset = rowCountNode(options.offset ?? 0, 'offset')

  const orderBy = Array.isArray(query.distinct) ? query.orderBy : []
  const all = selectFrom({ ...query, orderBy, locks: [] }, query.projection)
  const count = subquery(withColumns(all, [call('count', [keyword('*')])]))
  const rows = nested({ ...query, limit, offset }, true)
  return selectNode([], project({ rows, total: make(count, pg.int8AsNumber, false) }))
}
