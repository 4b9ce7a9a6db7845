// Columns that the user declares by type, for raw SQL and for `sql.values`.
import { NULL } from '../ast/nodes.js'
import type { Projection } from '../ast/projection.js'
import { type Expr, makeDeclared } from '../expr/expr.js'
import { columnsOf } from '../expr/function-source.js'
import type { AnyType } from '../types/sql-type.js'
import { project } from './project.js'

export type ColumnTypes = Readonly<Record<string, AnyType>>

export type DeclaredView<Types extends ColumnTypes> = {
  -readonly [K in keyof Types]: Expr<Types[K]['~type'], Types[K]['~null']>
}

/** Only the shape and the number of its columns mean anything: another node makes the values. */
export function declaredProjection(types: unknown, owner: string): Projection {
  const fields = columnsOf(types, owner).map(([key, type]) => [key, makeDeclared(NULL, type)])
  return project(Object.fromEntries(fields))
}
