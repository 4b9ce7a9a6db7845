import { existsSync, readFileSync } from 'node:fs'
import path from 'node:path'
import { BuildError } from '../common/errors.js'
import { isRecord } from '../common/js-values.js'
import * as tusq from '../index.js'
import { tableOf } from '../model/model.js'

async function importModule(file: string): Promise<Record<string, unknown>> {
  // Node 20 cannot run TypeScript by itself.
  const { createJiti } = await import('jiti')
  // The models have to be built on this copy of tusq, wherever their file is.
  const jiti = createJiti(file, { virtualModules: { tusq }, tsconfigPaths: true, fsCache: false })
  try {
    const options = { filename: file, async: true, forceTranspile: true }
    return (await jiti.evalModule(readFileSync(file, 'utf8'), options)) as Record<string, unknown>
  } catch (error) {
    throw new BuildError(`${file} could not be loaded: ${(error as Error).message}`)
  }
}

/** The models that a module exports: by name, or as a list or an object in any export. */
export async function loadModels(file: string): Promise<tusq.ModelClass[]> {
  if (!existsSync(file)) throw new BuildError(`There is no file ${path.resolve(file)}.`)
  const exported = Object.values(await importModule(path.resolve(file)))
  const models = exported
    .flatMap(value => (isRecord(value) ? Object.values(value) : value))
    .filter(tableOf)
  if (models.length > 0) return [...new Set(models as tusq.ModelClass[])]
  throw new BuildError(
    `${file} exports no models. Export each class that extends Model(...), ` +
      "and run the project's own tusq, with npx.",
  )
}
