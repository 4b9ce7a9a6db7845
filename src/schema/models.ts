import { BuildError } from '../common/errors.js'
import { describe, isRecord } from '../common/js-values.js'
import { type ModelInfo, modelInfo } from '../model/info.js'
import { type ModelClass, tableOf } from '../model/model.js'

/** A list of models, or a module that exports them among other things. */
export type Models = readonly ModelClass[] | Readonly<Record<string, unknown>>

export function modelsOf(models: Models): ModelInfo[] {
  if (Array.isArray(models)) return [...new Set(models)].map(modelInfo)
  const found = isRecord(models) ? Object.values(models).filter(tableOf) : []
  if (found.length > 0) return modelsOf(found as ModelClass[])
  throw new BuildError(
    `Expected a list of models, or a module that exports some, but got ${describe(models)} with none.`,
  )
}
