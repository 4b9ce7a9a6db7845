import { existsSync, readFileSync } from 'node:fs'
import { BuildError, QueryError } from '../common/errors.js'
import type { Notice } from '../driver/options.js'
import { HIDDEN } from '../driver/statement/redact.js'
import { MigrationError, type Progress } from '../migrate/index.js'
import { DriftError } from '../schema/index.js'
import {
  CONNECTION_FLAGS,
  type Environment,
  type Flags,
  parseArguments,
  parseEnvironment,
} from './arguments.js'
import { type Answer, type Command, commands } from './commands.js'
import { HELP } from './help.js'
import { openDatabase } from './open-database.js'

/** Results go to `log`. Progress, warnings and errors go to `error`. */
export type Terminal = Pick<Console, 'log' | 'error'>

type Job = () => Promise<Answer>

const FLYWAY_FILES = ['flyway.conf', 'flyway.toml']

function version(): string {
  return JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version
}

function pick(flags: Flags, names: readonly string[]): Flags {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name)))
}

function commandOf(words: readonly string[], flags: Flags): Command {
  const [name = '', ...files] = words
  const command = commands.get(name)
  if (!command) {
    const problem = name ? `"${name}" is not a command.` : 'Name a command.'
    throw new BuildError(
      `${problem} The commands: ${[...commands.keys()].join(', ')}. See tusq --help.`,
    )
  }
  if (files.length !== (command.takesFile ? 1 : 0)) {
    const wanted = command.takesFile ? 'one file, as in tusq check models.ts' : 'only flags'
    throw new BuildError(`${name} takes ${wanted}. See tusq --help.`)
  }
  const allowed = [...command.flags, ...CONNECTION_FLAGS, 'json', 'showValues']
  const stray = Object.keys(flags).find(flag => !allowed.includes(flag))
  if (stray) throw new BuildError(`${name} does not take --${stray}. See tusq --help.`)
  return command
}

function hidesValues(error: unknown): error is MigrationError {
  if (!(error instanceof MigrationError && error.cause instanceof QueryError)) return false
  return error.cause.detail !== undefined || error.message.includes(HIDDEN)
}

/** Reads the command line, and refuses a wrong one before anything is opened. */
function jobOf(words: string[], flags: Flags, environment: Environment, terminal: Terminal): Job {
  if (flags.help || words[0] === 'help') return async () => ({ data: { help: HELP }, text: HELP })
  if (flags.version || words[0] === 'version') {
    return async () => ({ data: { version: version() }, text: version() })
  }
  const command = commandOf(words, flags)
  const warn = (message: string): void => terminal.error(`Warning: ${message}`)
  const onProgress = ({ type, message }: Progress): void =>
    type === 'warning' ? warn(message) : terminal.error(message)

  const inherited = parseEnvironment(environment)
  for (const variable of inherited.unknown) warn(`${variable} is not a setting that tusq has.`)
  for (const file of FLYWAY_FILES.filter(name => existsSync(name))) {
    warn(`${file} is not read. Give its settings as flags or as FLYWAY_* variables.`)
  }
  const placeholders = {
    ...(inherited.flags.placeholders as Flags),
    ...(flags.placeholders as Flags),
  }
  const all = { url: environment.DATABASE_URL, ...inherited.flags, ...flags, placeholders }
  const options = { ...pick(all, command.flags), onProgress }
  const showValues = flags.showValues === true
  const onNotice = ({ severity, code, message }: Notice): void => {
    // A file's own BEGIN and COMMIT draw warnings about the transaction that it is in.
    if (command.showsNotices && !code.startsWith('25')) terminal.error(`${severity}: ${message}`)
  }
  const opening = { options: { showValues, onNotice }, whenAbsent: command.whenAbsent, warn }

  return async () => {
    const db = await openDatabase(pick(all, CONNECTION_FLAGS), opening)
    try {
      return await command.run(db, { options, file: words[1] ?? '', warn })
    } catch (error) {
      if (!showValues && hidesValues(error)) error.message += '\nFor more, add --show-values.'
      throw error
    } finally {
      await db.close()
    }
  }
}

function failureData(error: Error): object {
  const place = error instanceof MigrationError && { file: error.file, line: error.line }
  const drift = error instanceof DriftError && { differences: error.differences }
  return { success: false, error: { name: error.name, message: error.message, ...place }, ...drift }
}

/** Runs the `tusq` command, and gives its exit code. */
export async function run(
  argv: readonly string[],
  environment: Environment,
  terminal: Terminal,
): Promise<number> {
  let isJson = argv.includes('--json')
  let job: Job | undefined
  try {
    const { words, flags } = parseArguments(argv)
    isJson = flags.json === true
    job = jobOf(words, flags, environment, terminal)
    const { data, text } = await job()
    terminal.log(isJson ? JSON.stringify({ success: true, ...data }, null, 2) : text)
    return 0
  } catch (error) {
    if (!(error instanceof Error)) throw error
    if (isJson) terminal.log(JSON.stringify(failureData(error), null, 2))
    else terminal.error(error.message)
    return job ? 1 : 2
  }
}
