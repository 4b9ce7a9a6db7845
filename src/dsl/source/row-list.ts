import { NULL } from '../../ast/nodes.js'
import { columnNames } from '../../ast/projection.js'
import { listColumn, unnested } from '../../ast/row-list.js'
import type { Relation } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { describe, isRecord } from '../../common/js-values.js'
import { oneOf } from '../../common/option-checks.js'
import { alternative, choose } from '../../expr/alternatives.js'
import { exactOperand } from '../../expr/operand.js'
import type { Source } from '../../expr/source.js'
import { Typed } from '../../expr/typed.js'
import { valueAt } from '../../model/rows.js'
import type { Fitting } from '../../types/info.js'
import { type ColumnTypes, type DeclaredView, declaredProjection } from '../declared.js'
import { derivedSource } from './view.js'
import { DefinedSource } from './with-query.js'

type ValuesRow<Types extends ColumnTypes> = {
  readonly [K in keyof Types]:
    | Types[K]['~type']['input']
    | Types[K]['~null']
    | Typed<Fitting<Types[K]['~type']>, Types[K]['~null']>
}

function checkRows(rows: unknown, keys: readonly string[]): Record<string, unknown>[] {
  if (!Array.isArray(rows))
    throw new BuildError(`sql.values takes a list, but got ${describe(rows)}.`)
  for (const row of rows) {
    if (!isRecord(row)) throw new BuildError(`A row is an object, but got ${describe(row)}.`)
    for (const key of Object.keys(row)) oneOf(key, keys, 'A key of a row')
  }
  return rows
}

/**
 * A list of rows of any length, as a source.
 * @example sql.values({ id: pg.int4, age: pg.int4 }, [{ id: 1, age: 30 }])
 */
export function values<Types extends ColumnTypes>(
  types: Types,
  rows: readonly ValuesRow<NoInfer<Types>>[],
): Source<DeclaredView<Types>> {
  let projection = declaredProjection(types, 'sql.values')
  const checked = checkRows(rows, Object.keys(types))
  const names = columnNames(projection)
  const columns = Object.entries(types).map(([label, type], index) => {
    return { name: `${names[index]}`, label, type, values: checked.map(row => valueAt(row, label)) }
  })

  let relation: Relation
  if (columns.some(column => column.values.some(value => value instanceof Typed))) {
    // The cells of a column stand in for each other, and may bring maps of their own.
    const chosen = columns.map(({ values, type, label }) => {
      const cells = values.map(value => alternative(value, exactOperand(value, type, label), type))
      return { label, ...choose(type, cells, `the column ${label}`) }
    })
    const rows = checked.map((_, index) => chosen.map(({ nodes }) => nodes[index] ?? NULL))
    const read = Object.fromEntries(chosen.map(({ label, type }) => [label, type]))
    projection = declaredProjection(read, 'sql.values')
    relation = { kind: 'subquery', query: { kind: 'values', rows }, columns: names }
  } else {
    const list = columns.map(({ name, type, values, label }) =>
      listColumn(name, type, values, label),
    )
    relation = { kind: 'subquery', query: unnested(list), columns: names, list }
  }
  return new DefinedSource(derivedSource('"values"', relation, projection.shape, names))
}
