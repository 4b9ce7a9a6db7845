// The variables that the command reads, from the process and from `.env`.
import { statSync } from 'node:fs'
import { parseEnv } from 'node:util'
import { messageOf } from '../../migrate/error.js'
import { decodeFile } from '../../migrate/files/decode.js'
import { readBytes } from '../../migrate/files/source.js'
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

/** The file is not tusq's own, so one that cannot be read does not stop a command. */
function readDotEnv(warn: (message: string) => void): Environment {
  // A folder of this name is a Python environment.
  if (!statSync('.env', { throwIfNoEntry: false })?.isFile()) return {}
  try {
    return { ...parseEnv(decodeFile(readBytes('.env'), '.env').replace(/\r\n?/g, '\n')) }
  } catch (error) {
    warn(`${messageOf(error)} Until then, its variables are not read.`)
    return {}
  }
}

/**
 * The variables of `.env` that the environment lacks. As in Prisma and Next.js, `${NAME}` in a
 * value stands for another variable, if there is one.
 */
export function variablesInDotEnv(
  environment: Environment,
  warn: (message: string) => void,
): Environment {
  const own = readDotEnv(warn)
  const expand = (text: string, seen: readonly string[]): string =>
    text.replace(/\$\{(\w+)\}/g, (reference, name: string) => {
      const value = seen.includes(name) ? undefined : own[name]
      return environment[name] ?? (value === undefined ? reference : expand(value, [...seen, name]))
    })
  const lacking = Object.entries(own).filter(([name]) => environment[name] === undefined)
  return Object.fromEntries(lacking.map(([name, text = '']) => [name, expand(text, [name])]))
}
