// A plan is made after the repeatable migrations have run, but on a new database it runs before them.
import { QueryError } from '../../common/errors.js'
import { MigrationError } from '../error.js'
import type { MigrationFile } from '../files/scan.js'
import { type ScratchOptions, withScratch } from '../scratch/index.js'
import { type GeneratedFile, textsOf } from './files.js'

const creationPattern =
  /\bCREATE\s+(?:OR\s+REPLACE\s+)?(?:\w+\s+)?(?:FUNCTION|VIEW|TYPE|TABLE|TRIGGER|POLICY)\s+(?:IF\s+NOT\s+EXISTS\s+)?(?:[^\s.(]+\.)?"?([^\s"(]+)/gi

/** Whether the new files name something that a repeatable one seems to create. */
export function mayNeedRepeatables(
  existing: readonly MigrationFile[],
  files: readonly GeneratedFile[],
): boolean {
  const text = files.map(file => file.text.toLowerCase()).join('\n')
  const repeatables = existing.filter(file => file.version === null)
  const creations = repeatables.flatMap(file => [...file.sql().matchAll(creationPattern)])
  return creations.some(([, name = '']) => text.includes(name.toLowerCase()))
}

export async function proveOnNewDatabase(
  files: readonly GeneratedFile[],
  options: ScratchOptions,
): Promise<void> {
  try {
    await withScratch(options, scratch => scratch.apply(textsOf(files)))
  } catch (error) {
    if (!(error instanceof MigrationError && error.cause instanceof QueryError)) throw error
    throw new MigrationError(
      'Nothing was written, as the plan fails on a new database, where the repeatable migrations ' +
        `run after it:\n${error.cause.message}\n` +
        'Create what it needs in a versioned migration, or drop what is in its way in one.',
      { cause: error },
    )
  }
}
