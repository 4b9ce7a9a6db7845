import { ColumnBuilder } from '../../model/column.js'
import type { ModelClass } from '../../model/model.js'
import type { InMode } from '../../model/shapes.js'

/** What an insert may give a model's generated columns, if it overrides the system's values. */
export type GeneratedValues<M, Facet extends string> = {
  -readonly [K in keyof M as M[K] extends InMode<'generated'> ? K : never]?:
    | M[K][Facet & keyof M[K]]
    | undefined
}

const variants = new WeakMap<ModelClass, ModelClass>()

/** The model with its `always` identity columns as ordinary ones. */
export function withWritableIdentity(model: ModelClass): ModelClass {
  abstract class Writable extends model {
    constructor() {
      super()
      for (const [key, field] of Object.entries(this)) {
        if (!(field instanceof ColumnBuilder) || !field.declaration.identity) continue
        Reflect.set(this, key, new ColumnBuilder({ ...field.declaration, identity: 'by default' }))
      }
    }
  }
  const variant = variants.get(model) ?? Writable
  variants.set(model, variant)
  return variant
}
