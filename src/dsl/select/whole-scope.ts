// What a select without `cols` selects. For one model that is the same row each time, so all such
// selects share its shape and its reader, which is soon a generated one.
import { columnNode } from '../../ast/nodes.js'
import type { Projection, Shape } from '../../ast/projection.js'
import { ModelInfo } from '../../model/info.js'
import { shareReader } from '../../render/reader.js'
import { project } from '../project.js'
import type { Scope } from '../source/scope.js'

const shapes = new WeakMap<ModelInfo, Shape>()

export function projectScope({ entries, value }: Scope): Projection {
  const entry = entries[0]
  const model = entry?.source
  if (!entry || entry.view !== value || entry.nulledBy || !(model instanceof ModelInfo)) {
    return project(value)
  }
  let shape = shapes.get(model)
  if (!shape) {
    shape = project(model.ownView()).shape
    shapes.set(model, shape)
    shareReader(shape)
  }
  // A getter that is an alias may give another column the next time.
  if (shape.kind === 'object' && shape.aliases) return project(value)
  const columns = model.columns.map(({ quotedName, label }) => {
    return columnNode(entry.table, quotedName, label)
  })
  return { columns, shape }
}
