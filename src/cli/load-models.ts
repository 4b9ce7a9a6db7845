import { existsSync, readFileSync } from 'node:fs'
import path from 'node:path'
import { BuildError } from '../common/errors.js'
import { isRecord } from '../common/js-values.js'
import * as tusq from '../index.js'
import { messageOf } from '../migrate/error.js'
import { tableOf } from '../model/model.js'
import { isDeclaration, type Models } from '../schema/models.js'

async function importModule(file: string): Promise<unknown> {
  // Node 20 cannot run TypeScript by itself.
  const { createJiti } = await import('jiti')
  // The models have to be built on this copy of tusq, wherever their file is.
  const jiti = createJiti(file, { virtualModules: { tusq }, tsconfigPaths: true, fsCache: false })
  try {
    const options = { filename: file, async: true, forceTranspile: true }
    return await jiti.evalModule(readFileSync(file, 'utf8'), options)
  } catch (error) {
    throw new BuildError(`${file} could not be loaded: ${messageOf(error)}`)
  }
}

function itemsOf(value: unknown): unknown[] {
  if (isDeclaration(value)) return [value]
  return Array.isArray(value) || isRecord(value) ? Object.values(value) : []
}

/**
 * What a module declares: by name, or as a list or an object in any export. With `mayLackTables`,
 * it may declare only types and sequences, or export nothing, as `pull` writes it for no tables.
 */
export async function loadModels(
  file: string,
  { mayLackTables = false } = {},
): Promise<{ models: Models; count: number }> {
  if (!existsSync(file)) throw new BuildError(`There is no file ${path.resolve(file)}.`)
  const exported = Object.values((await importModule(path.resolve(file))) ?? {})
  const models = [...new Set(exported.flatMap(itemsOf).filter(isDeclaration))]
  const count = models.filter(tableOf).length
  const isMeant = mayLackTables && (models.length > 0 || exported.length === 0)
  if (count > 0 || isMeant) return { models, count }
  throw new BuildError(
    `${file} exports no models. Export each class that extends Model(...), ` +
      "and run the project's own tusq, with npx.",
  )
}
