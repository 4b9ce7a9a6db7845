import { BuildError } from './errors.js'
import { describe, isRecord } from './js-values.js'

/** Refuses an options object with a key that means nothing, such as a misspelt one. */
export function checkOptions(options: unknown, known: readonly string[], owner: string): void {
  if (!isRecord(options)) {
    throw new BuildError(`${owner} takes an object of options, but got ${describe(options)}.`)
  }
  for (const key of Object.keys(options)) oneOf(key, known, `An option of ${owner}`)
}

/** Checks a word against a closed list, which also makes it safe to write into SQL. */
export function oneOf<Word extends string>(
  word: unknown,
  allowed: readonly Word[],
  subject: string,
): Word {
  const found = allowed.find(candidate => candidate === word)
  if (found !== undefined) return found
  const given = typeof word === 'string' ? JSON.stringify(word) : describe(word)
  throw new BuildError(`${subject} must be one of ${allowed.join(', ')}, but got ${given}.`)
}
