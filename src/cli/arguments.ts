// Reads flags in our spellings and in Flyway's, and Flyway's environment variables.
import { BuildError } from '../common/errors.js'
import { setOwn } from '../common/js-values.js'
import { SETTING_KINDS, type SettingKind } from '../migrate/settings.js'
import { snakeCase } from '../model/info.js'

export type Environment = Readonly<Record<string, string | undefined>>

const { onProgress, placeholders, ...migrationKinds } = SETTING_KINDS

export const MIGRATION_FLAGS = [...Object.keys(migrationKinds), 'placeholders']
export const CONNECTION_FLAGS = ['url', 'user', 'password', 'connectRetries']

const kinds = new Map<string, SettingKind>([
  ...Object.entries(migrationKinds),
  ['url', 'string'],
  ['user', 'string'],
  ['password', 'string'],
  ['connectRetries', 'number'],
  ['showValues', 'boolean'],
  ['out', 'string'],
  ['json', 'boolean'],
  ['help', 'boolean'],
  ['version', 'boolean'],
])

const SHORT_FLAGS = new Map([
  ['h', 'help'],
  ['?', 'help'],
  ['v', 'version'],
])

/** Settings by their camelCase names. Each value has the kind that its name calls for. */
export type Flags = Record<string, unknown>

function convert(text: string, kind: SettingKind, subject: string): unknown {
  if (kind === 'list') return text.split(',').flatMap(item => item.trim() || [])
  if (kind === 'boolean') {
    if (/^(?:true|false)$/i.test(text)) return text.toLowerCase() === 'true'
    throw new BuildError(`${subject} is true or false.`)
  }
  if (kind !== 'number') return text
  if (/^-?\d+$/.test(text)) return Number(text)
  throw new BuildError(`${subject} takes a whole number.`)
}

function addPlaceholder(flags: Flags, name: string, value: string): void {
  flags.placeholders ??= {}
  setOwn(flags.placeholders as Flags, name.toLowerCase(), value)
}

export function parseArguments(argv: readonly string[]): { words: string[]; flags: Flags } {
  const words: string[] = []
  const flags: Flags = {}
  const rest = [...argv]
  for (let argument = rest.shift(); argument !== undefined; argument = rest.shift()) {
    const [, flag, spelling = '', inline] = /^(--?([^=]+))(?:=(.*))?$/s.exec(argument) ?? []
    if (flag === undefined) {
      words.push(argument)
      continue
    }
    const name =
      SHORT_FLAGS.get(spelling) ?? spelling.replace(/-(\w)/g, (_, letter) => letter.toUpperCase())
    const [, placeholder] = /^placeholders\.(.+)/.exec(spelling) ?? []
    const kind = placeholder ? 'string' : kinds.get(name)
    if (!kind) throw new BuildError(`${flag} is not a flag that tusq knows. See tusq --help.`)

    const takesNext = kind === 'boolean' ? /^(?:true|false)$/ : /^(?!--?[a-z])/i
    const next = inline === undefined && takesNext.test(rest[0] ?? '--none') ? rest.shift() : inline
    if (next === undefined && kind !== 'boolean') throw new BuildError(`${flag} needs a value.`)
    const value = convert(next ?? 'true', kind, flag)
    const earlier = flags[name]
    if (placeholder) addPlaceholder(flags, placeholder, `${value}`)
    else flags[name] = Array.isArray(earlier) ? earlier.concat(value) : value
  }
  return { words, flags }
}

/** The settings in `FLYWAY_*` variables, and the names of the variables that mean nothing here. */
export function parseEnvironment(environment: Environment): { flags: Flags; unknown: string[] } {
  const flags: Flags = {}
  const unknown: string[] = []
  const names = [...MIGRATION_FLAGS, ...CONNECTION_FLAGS]
  for (const [variable, text] of Object.entries(environment)) {
    if (!variable.startsWith('FLYWAY_') || text === undefined) continue
    const [, placeholder] = /^FLYWAY_PLACEHOLDERS_(.+)/.exec(variable) ?? []
    const name = names.find(name => variable === `FLYWAY_${snakeCase(name).toUpperCase()}`) ?? ''
    const kind = kinds.get(name)
    if (placeholder) addPlaceholder(flags, placeholder, text)
    else if (!kind) unknown.push(variable)
    else if (text !== '' || kind === 'list') flags[name] = convert(text, kind, variable)
  }
  return { flags, unknown }
}
