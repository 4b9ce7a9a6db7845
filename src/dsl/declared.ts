// Columns that the user declares by type, for raw SQL and for `sql.values`.
import { NULL } from '../ast/nodes.js'
import type { Projection } from '../ast/projection.js'
import { BuildError } from '../common/errors.js'
import { isRecord } from '../common/js-values.js'
import { type Expr, makeDeclared } from '../expr/expr.js'
import { type AnyType, checkType, SqlType } from '../types/sql-type.js'
import { project } from './project.js'

export type ColumnTypes = Readonly<Record<string, AnyType>>

export type DeclaredView<Types extends ColumnTypes> = {
  -readonly [K in keyof Types]: Expr<Types[K]['~type'], Types[K]['~null']>
}

/** Only the shape and the number of its columns mean anything: another node makes the values. */
export function declaredProjection(types: unknown, owner: string): Projection {
  if (!isRecord(types) || types instanceof SqlType || Object.keys(types).length === 0) {
    throw new BuildError(`${owner} takes a type for each column, as in { id: pg.int4 }.`)
  }
  const fields = Object.entries(types).map(([key, type]) => {
    return [key, makeDeclared(NULL, checkType(type, `The column ${key}`))]
  })
  return project(Object.fromEntries(fields))
}
