// What a select without `cols` selects. For one model that is the same row each time, so all such
// selects share its shape and its reader, which is soon a generated one.
import { columnNode } from '../../ast/nodes.js'
import type { Projection, Shape } from '../../ast/projection.js'
import { ModelInfo } from '../../model/info.js'
import { shareReader } from '../../render/reader.js'
import { project } from '../project.js'
import type { Scope } from '../source/scope.js'

const shapes = new WeakMap<ModelInfo, Shape | undefined>()

/** There is none for a model with aliases, as a getter may give another column the next time. */
function sharedShapeOf(model: ModelInfo): Shape | undefined {
  if (!shapes.has(model)) {
    const { shape } = project(model.ownView())
    const isFixed = shape.kind === 'object' && !shape.aliases
    shapes.set(model, isFixed ? shape : undefined)
    shareReader(shape)
  }
  return shapes.get(model)
}

export function projectScope({ entries, value }: Scope): Projection {
  const entry = entries[0]
  if (!entry || entry.view !== value || entry.nulledBy) return project(value)
  const model = entry.source
  const shape = model instanceof ModelInfo && sharedShapeOf(model)
  if (!shape) return project(value)
  const columns = model.columns.map(({ quotedName, label }) => {
    return columnNode(entry.table, quotedName, label)
  })
  return { columns, shape }
}
