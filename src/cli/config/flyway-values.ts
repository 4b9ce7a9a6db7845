// Makes the value of a setting from its text in one of Flyway's files.
import { BuildError } from '../../common/errors.js'
import { convert, type FlagValue, familyOf, kindOf } from '../flags.js'
import type { Environment } from './environment.js'
import { type ConfigEntry, isToml } from './flyway-formats.js'

/** In these, spaces, quotes and `#` may be meant. */
const FREE_TEXT = ['password', 'placeholders', 'baselineDescription']

/** For the others, an empty text is as good as no line. */
const MAY_BE_EMPTY = ['placeholders', 'ignoreMigrationPatterns']

/** `${NAME}`, `${env.NAME}`, or a resolver's, such as `${vault.path/to/key}`. */
const reference = /\$\{(?:env\.)?(\w+)\}|\$\{\w+\.[^}]*\}/g

/** Flyway takes an unset variable for empty, which for a schema would start a second history. */
function expand(text: string, variables: Environment, subject: string): string {
  return text.replace(reference, (whole, variable: string | undefined) => {
    const value = variable && variables[variable]
    if (value !== undefined) return value
    const cure = variable ? `Set ${variable}.` : 'tusq resolves only environment variables.'
    throw new BuildError(`${subject} uses ${whole}, which has no value. ${cure}`)
  })
}

export function valueIn(
  name: string,
  { text, file }: ConfigEntry,
  variables: Environment,
): FlagValue | undefined {
  const subject = `${name} in ${file}`
  const isFreeText = FREE_TEXT.includes(familyOf(name))
  if (!isFreeText && !isToml(file) && /^["']|\s#/.test(text)) {
    throw new BuildError(
      `${subject} has quotes or a comment, which in this format are part of the value. Take them out.`,
    )
  }
  const expanded = expand(isFreeText ? text : text.trim(), variables, subject)
  if (expanded === '' && !MAY_BE_EMPTY.includes(familyOf(name))) return undefined
  return convert(expanded, kindOf(name) ?? 'string', subject)
}
