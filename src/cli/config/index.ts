// Lays the sources of settings over each other: Flyway's files, .env, the environment, the flags.
import path from 'node:path'
import { isServerUrl, readUrl } from '../../driver/adapters/connection/url.js'
import { refuseProblems } from '../../migrate/error.js'
import { type Flags, type FlagValue, familyOf, placeholderFlag } from '../flags.js'
import { variablesInDotEnv } from './dotenv.js'
import { type Environment, flagsInVariables } from './environment.js'
import { type ConfigChoice, readFlywayFiles } from './flyway-files.js'
import type { ConfigEntry } from './flyway-formats.js'
import { valueIn } from './flyway-values.js'

/** A login in a file was not meant for a URL from further up that has its own. */
function isForOtherUrl(name: string, above: Flags): boolean {
  if (name !== 'user' && name !== 'password') return false
  const url = above.get('url')
  try {
    return typeof url === 'string' && isServerUrl(url) && readUrl(url).settings.user !== undefined
  } catch {
    // Its fault is reported if it is used.
    return false
  }
}

/** Only the values that count are worked out, so the others may use variables that are not set. */
function addFileSettings(
  flags: Flags,
  entries: ReadonlyMap<string, ConfigEntry>,
  isWanted: (name: string) => boolean,
  environment: Environment,
): void {
  const above = new Map(flags)
  for (const [name, entry] of entries) {
    const isOverridden = above.has(name) || isForOtherUrl(name, above)
    const value = isWanted(name) && !isOverridden ? valueIn(name, entry, environment) : undefined
    if (value !== undefined) flags.set(name, value)
  }
  // `check` takes only this one, and has to look where the migrations went.
  const schemas = entries.get('schemas')
  if (schemas && !isWanted('schemas') && !flags.has('defaultSchema')) {
    const [first] = [flags.get('schemas') ?? valueIn('schemas', schemas, environment)].flat()
    if (first) flags.set('defaultSchema', first)
  }
}

function locationsIn(directory: string, locations: FlagValue = ['migrations']): string[] {
  return [locations]
    .flat()
    .map(location => path.resolve(directory, `${location}`.replace(/^filesystem:/, '')))
}

/**
 * The values of the wanted settings. It adds the variables of `.env` to the environment, where the
 * driver and a module of models look for their own.
 */
export function configure(
  given: Flags,
  wanted: readonly string[],
  environment: Environment,
  warn: (message: string) => void,
): Flags {
  const isWanted = (name: string): boolean => wanted.includes(familyOf(name))
  const dotEnv = variablesInDotEnv(environment, warn)
  const direct: Flags = new Map([...flagsInVariables(environment, warn), ...given])
  const stored = [...flagsInVariables(dotEnv, warn)]
  const flags: Flags = new Map([
    ...stored.filter(([name]) => !isForOtherUrl(name, direct)),
    ...direct,
  ])
  Object.assign(environment, dotEnv)

  const choice: ConfigChoice = Object.fromEntries(flags)
  const files = readFlywayFiles(choice, environment, warn)
  if (isWanted('locations')) {
    const title =
      "Nothing was done, as these settings would be ignored (--config-files='' reads no file):"
    refuseProblems(title, files.problems)
  }

  // Flyway would go by the file, as it does not know that variable.
  const urlFile = files.entries.get('url')?.file
  const usesDatabaseUrl = flags.has('url') && flags.get('url') === environment.DATABASE_URL
  if (urlFile && usesDatabaseUrl && isWanted('url')) {
    warn(`DATABASE_URL is used, and not the url in ${urlFile}.`)
  }
  addFileSettings(flags, files.entries, isWanted, environment)
  if (files.environment) flags.set(placeholderFlag('flyway:environment'), files.environment)
  if (choice.workingDirectory) {
    flags.set('locations', locationsIn(choice.workingDirectory, flags.get('locations')))
  }
  return new Map([...flags].filter(([name]) => isWanted(name)))
}
