// Flyway's settings as environment variables, and DATABASE_URL.
import { snakeCase } from '../../model/info.js'
import {
  CONFIG_FLAGS,
  CONNECTION_FLAGS,
  convert,
  type Flags,
  kindOf,
  MIGRATION_FLAGS,
  placeholderFlag,
} from '../flags.js'

export type Environment = Record<string, string | undefined>

const NAMES = new Map(
  [...MIGRATION_FLAGS, ...CONNECTION_FLAGS, ...CONFIG_FLAGS].map(name => [
    `FLYWAY_${snakeCase(name).toUpperCase()}`,
    name,
  ]),
)

export function flagsInVariables(variables: Environment, warn: (message: string) => void): Flags {
  const flags: Flags = new Map()
  if (variables.DATABASE_URL) flags.set('url', variables.DATABASE_URL)
  for (const [variable, text] of Object.entries(variables)) {
    if (!variable.startsWith('FLYWAY_') || text === undefined) continue
    const [, placeholder] = /^FLYWAY_PLACEHOLDERS_(.+)/.exec(variable) ?? []
    const name = NAMES.get(variable) ?? ''
    const kind = kindOf(name)
    if (placeholder) flags.set(placeholderFlag(placeholder), text)
    else if (!kind) warn(`${variable} is not a setting that tusq has.`)
    else if (text !== '' || kind === 'list') flags.set(name, convert(text, kind, variable))
  }
  return flags
}
