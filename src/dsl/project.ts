// Turns what a `cols` or `returning` callback gave into a select list and the shape of its rows.
import type { Node } from '../ast/expression.js'
import { type Projection, type Shape, valueShape, valuesOf } from '../ast/projection.js'
import { BuildError } from '../common/errors.js'
import { cureOf, describe, isRecord } from '../common/js-values.js'
import { checkDepth } from '../common/limits.js'
import { Typed, type TypedNode } from '../expr/typed.js'
import { aliasesOf } from '../model/aliases.js'
import { ColumnBuilder } from '../model/column.js'
import { Table } from '../model/model.js'
import * as pg from '../types/pg.js'
import { matches } from './source/view.js'

function cureFor(value: unknown): string {
  if (value === undefined) return 'Check the name, and that the callback returns: u => ({ ... }).'
  if (value instanceof ColumnBuilder) return 'In a model, pick columns in a getter, not a field.'
  if (isRecord(value) && 'over' in value) return 'A window function needs over().'
  return cureOf(value) ?? 'For a fixed value, use sql.value(value, type).'
}

function isGroup(value: Record<string, unknown>, prototype: unknown): boolean {
  const isPlain = prototype === Object.prototype || prototype === null
  return isPlain ? typeof value.over !== 'function' : value instanceof Table
}

/** Whether the shape has a column that is never null in a row that is there. */
function hasWitness(shape: Shape): boolean {
  if (shape.kind === 'value') return !shape.isNullable
  return 'fields' in shape && shape.fields.some(hasWitness)
}

function shapeOf(value: unknown, columns: Node[], key: string | undefined, depth: number): Shape {
  if (value instanceof Typed) {
    const { node, type, isNullable } = value
    const label = node.kind === 'column' ? node.label : undefined
    return valueShape(columns.push(node) - 1, type, isNullable, key, label)
  }
  checkDepth(depth)
  if (Array.isArray(value)) {
    const fields = [...value].map(item => shapeOf(item, columns, undefined, depth + 1))
    return { kind: 'tuple', fields }
  }
  const prototype = isRecord(value) ? Object.getPrototypeOf(value) : undefined
  if (!isRecord(value) || !isGroup(value, prototype)) {
    const place = key === undefined ? '' : ` for ${JSON.stringify(key)}`
    throw new BuildError(
      `Expected an expression${place}, but got ${describe(value)}. ${cureFor(value)}`,
    )
  }

  const match = matches.get(value)
  if (match) {
    const start = columns.length
    const shape = shapeOf(match.view, columns, key, depth + 1)
    const end = columns.length
    const marker = match.marker && !hasWitness(shape) ? columns.push(match.marker) - 1 : undefined
    return { kind: 'optional', shape, start, end, marker }
  }
  const keys = Object.keys(value)
  const fields = keys.map(name => shapeOf(value[name], columns, name, depth + 1))
  const aliases = value instanceof Table ? aliasesOf(value) : undefined
  return { kind: 'object', keys, fields, prototype, aliases }
}

export function project(selection: unknown): Projection {
  const columns: Node[] = []
  return { columns, shape: shapeOf(selection, columns, undefined, 0) }
}

/** The columns of a projection with their types. */
export function typedColumns({ columns, shape }: Projection): TypedNode[] {
  const values = new Map(valuesOf(shape).map(value => [value.index, value]))
  return columns.map((node, index) => {
    // A column that is no value is the marker of an optional table.
    const { type, isNullable } = values.get(index) ?? { type: pg.bool, isNullable: true }
    return { node, type, isNullable }
  })
}

export function mapProjection({ columns, shape }: Projection, map: unknown): Projection {
  if (typeof map !== 'function')
    throw new BuildError(`map takes a function, but got ${describe(map)}.`)
  return { columns, shape: { kind: 'mapped', shape, map: row => map(row) } }
}
