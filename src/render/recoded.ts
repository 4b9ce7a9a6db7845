// A list of rows gets an extra column for each other encoding that its values are used in.
import type { RecodedNode, TableRef } from '../ast/expression.js'
import { unnested } from '../ast/row-list.js'
import type { Relation } from '../ast/statement.js'
import type { Context } from './context.js'

function extraName(index: number): string {
  return `"~mapped ${index + 1}"`
}

/** Notes the column for its list, which has it from the next pass on. */
export function renderRecoded({ table, column }: RecodedNode, context: Context): string {
  context.recoded ??= new Map()
  const known = context.recoded.get(table) ?? []
  context.recoded.set(table, known)
  let index = known.findIndex(({ type, array }) => {
    return type.name === column.type.name && array.text === column.array.text
  })
  if (index === -1) index = known.push({ ...column, quotedName: extraName(known.length) }) - 1
  return context.find(table, column.quotedName).qualifier + extraName(index)
}

export function withRecoded(relation: Relation, table: TableRef, context: Context): Relation {
  const extra = context.recoded?.get(table)
  if (!extra || relation.kind !== 'subquery' || !relation.list) return relation
  const list = [...relation.list, ...extra]
  return { ...relation, query: unnested(list), columns: list.map(column => column.quotedName) }
}
