// A view is a source's columns as a callback gets them. This is the run-time side of `Optional`.
import type { Node, TableRef } from '../../ast/expression.js'
import { columnNode, isMatched, NULL } from '../../ast/nodes.js'
import { columnNames, type Projection, type Shape } from '../../ast/projection.js'
import type { Relation, StatementNode } from '../../ast/statement.js'
import { BuildError } from '../../common/errors.js'
import { isRecord, setOwn } from '../../common/js-values.js'
import { make } from '../../expr/expr.js'
import type { SourceDefinition } from '../../expr/source.js'
import { Typed } from '../../expr/typed.js'
import { Table } from '../../model/model.js'
import { withOptionalMembers } from './optional-members.js'

/** What is known of an optional view when its row is there. */
interface Match {
  readonly view: unknown
  /** A condition that holds just then. Absent if a column that cannot be null already tells. */
  readonly marker: Node | undefined
}

export const matches = new WeakMap<object, Match>()

/** A view with every column nullable. A model in it is optional as a whole. */
export function nulled(
  view: unknown,
  marker: Node | undefined,
  isOptional = view instanceof Table,
): unknown {
  if (view instanceof Typed) return make(view.node, view.type, true)
  if (Array.isArray(view)) return view.map(item => nulled(item, marker))
  if (!isRecord(view) || matches.has(view)) return view

  const prototype = Object.getPrototypeOf(view)
  const copy = Object.create(prototype)
  for (const key of Object.keys(view)) setOwn(copy, key, nulled(view[key], marker))
  if (isOptional) matches.set(copy, { view, marker })
  return view instanceof Table ? withOptionalMembers(copy, view) : copy
}

/** The view of a source on the optional side of a join. */
export function optional(view: unknown, table: TableRef): unknown {
  return nulled(view, isMatched(table), true)
}

/** What was selected in this shape, as a view again. `column` gives the node at each position. */
function derivedView(shape: Shape, column: (index: number, label?: string) => Node): unknown {
  switch (shape.kind) {
    case 'value':
      return make(column(shape.index, shape.label ?? shape.key), shape.type, shape.isNullable)
    case 'object': {
      const view = Object.create(shape.prototype)
      for (const [index, field] of shape.fields.entries()) {
        setOwn(view, `${shape.keys[index]}`, derivedView(field, column))
      }
      return view
    }
    case 'tuple':
      return shape.fields.map(field => derivedView(field, column))
    case 'optional': {
      const marker = shape.marker === undefined ? undefined : column(shape.marker)
      return nulled(derivedView(shape.shape, column), marker, true)
    }
    case 'mapped':
      throw new BuildError(
        'map runs in JavaScript, so SQL cannot read its result. Map the outer query.',
      )
  }
}

/** The expressions of a projection, in the shape that they were selected in. */
export function viewOf({ columns, shape }: Projection): unknown {
  return derivedView(shape, index => columns[index] ?? NULL)
}

export function derivedSource(
  alias: string,
  relation: Relation,
  shape: Shape,
  names: readonly string[],
): SourceDefinition {
  const open = (table: TableRef): unknown =>
    derivedView(shape, (index, label) => columnNode(table, `${names[index]}`, label))
  return { alias, relation, open }
}

export function subquerySource(query: StatementNode, projection: Projection): SourceDefinition {
  const columns = columnNames(projection)
  return derivedSource(
    '"subquery"',
    { kind: 'subquery', query, columns },
    projection.shape,
    columns,
  )
}
