import { DecodeError } from '../../common/errors.js'
import { snakeCase } from '../../model/info.js'

/** Rows are read by position, so raw SQL has to give the columns that were declared for it. */
export function checkColumns(keys: readonly string[], names: readonly string[]): void {
  const isNameOf = (key: string, name: unknown): boolean => name === key || name === snakeCase(key)
  const isMisplaced = (key: string, index: number): boolean =>
    !isNameOf(key, names[index]) && names.some(name => isNameOf(key, name))
  if (keys.length === names.length && !keys.some(isMisplaced)) return
  throw new DecodeError(
    `The SQL gave the columns (${names.join(', ')}), but rows() declares (${keys.join(', ')}). ` +
      'Declare each column, in the same order.',
  )
}
