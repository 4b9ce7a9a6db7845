import { BuildError } from '../common/errors.js'
import { describe, isRecord } from '../common/js-values.js'
import { type ModelInfo, modelInfo } from '../model/info.js'
import { type ModelClass, tableOf } from '../model/model.js'
import { Collation } from '../model/objects/collation.js'
import { Sequence } from '../model/objects/sequence.js'
import type { SchemaObject } from '../model/table/parts.js'
import { SqlType } from '../types/sql-type.js'

/**
 * A list of models, or a module that exports them among other things. Either may also hold enums,
 * domains, sequences and collations that no model uses.
 */
export type Models = readonly (ModelClass | SchemaObject)[] | Readonly<Record<string, unknown>>

function isSchemaObject(value: unknown): value is SchemaObject {
  return value instanceof SqlType || value instanceof Sequence || value instanceof Collation
}

/** Whether it is something that `Models` can list. */
export function isDeclaration(value: unknown): value is ModelClass | SchemaObject {
  return tableOf(value) !== undefined || isSchemaObject(value)
}

export function modelsOf(models: Models): ModelInfo[] {
  if (Array.isArray(models)) {
    return [...new Set(models)].filter(model => !isSchemaObject(model)).map(modelInfo)
  }
  const found = isRecord(models) ? Object.values(models).filter(isDeclaration) : []
  if (found.length > 0) return modelsOf(found)
  throw new BuildError(
    `Expected a list of models, or a module that exports some, but got ${describe(models)} with none.`,
  )
}

/** What is there beside the models. */
export function objectsOf(models: Models): SchemaObject[] {
  return Object.values(models).filter(isSchemaObject)
}
