import { mkdirSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { textTable } from '../common/text-table.js'
import type { Database } from '../driver/database.js'
import * as migrations from '../migrate/index.js'
import { checkModels, pullModels } from '../schema/index.js'
import { MIGRATION_FLAGS } from './arguments.js'
import { loadModels } from './load-models.js'
import type { WhenAbsent } from './open-database.js'

/** The flags that a command takes, and a way to report. */
export interface Invocation {
  readonly options: migrations.MigrateOptions & { readonly out?: string }
  readonly file: string
  warn(message: string): void
}

/** What a command has to say: as data for `--json`, and as text. */
export interface Answer {
  readonly data: object
  readonly text: string
}

export interface Command {
  readonly flags: readonly string[]
  readonly takesFile?: boolean
  readonly whenAbsent?: WhenAbsent
  /** Whether the server's notices are the user's own, and so worth showing. */
  readonly showsNotices?: boolean
  run(db: Database, invocation: Invocation): Promise<Answer>
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

async function migrate(db: Database, { options }: Invocation): Promise<Answer> {
  const data = await migrations.migrate(db, options)
  const done =
    data.applied.length > 0
      ? `Applied ${counted(data.applied.length, 'migration')}.`
      : 'Nothing to apply.'
  return { data, text: data.version ? `${done} The database is at version ${data.version}.` : done }
}

async function info(db: Database, { options }: Invocation): Promise<Answer> {
  const list = await migrations.info(db, options)
  const rows = list.map(({ version, description, type, installedOn, state }) => {
    return [
      version ?? '',
      description,
      type,
      installedOn?.slice(0, 19).replace('T', ' ') ?? '',
      state,
    ]
  })
  const text = textTable([['Version', 'Description', 'Type', 'Installed on', 'State'], ...rows])
  return { data: { migrations: list }, text }
}

async function validate(db: Database, { options }: Invocation): Promise<Answer> {
  await migrations.validate(db, options)
  return { data: {}, text: 'The files and the history agree.' }
}

async function baseline(db: Database, { options }: Invocation): Promise<Answer> {
  const data = await migrations.baseline(db, options)
  return { data, text: `The baseline is version ${data.version}.` }
}

async function repair(db: Database, { options }: Invocation): Promise<Answer> {
  const data = await migrations.repair(db, options)
  const lines = [
    ...data.removed.map(script => `Removed the failed run of ${script}.`),
    ...data.deleted.map(script => `Marked ${script} as deleted.`),
    ...data.realigned.map(script => `Accepted ${script} as it is now.`),
  ]
  return { data, text: lines.join('\n') || 'Nothing to repair.' }
}

async function clean(db: Database, { options }: Invocation): Promise<Answer> {
  const data = await migrations.clean(db, options)
  return { data, text: `Dropped everything in ${data.schemas.join(', ')}.` }
}

async function pull(
  db: Database,
  { options: { schemas, out }, warn }: Invocation,
): Promise<Answer> {
  const data = await pullModels(db, { schemas })
  for (const warning of data.warnings) warn(warning)
  if (out === undefined) return { data, text: data.source.trimEnd() }
  mkdirSync(path.dirname(out), { recursive: true })
  writeFileSync(out, data.source)
  return { data: { out, warnings: data.warnings }, text: `Wrote ${out}.` }
}

async function check(db: Database, { file, options }: Invocation): Promise<Answer> {
  const models = await loadModels(file)
  await checkModels(db, models, { schema: options.defaultSchema })
  const text = `The database matches ${counted(models.length, 'model')}.`
  return { data: { differences: [] }, text }
}

export const commands = new Map<string, Command>([
  ['migrate', { run: migrate, flags: MIGRATION_FLAGS, whenAbsent: 'create', showsNotices: true }],
  ['info', { run: info, flags: MIGRATION_FLAGS, whenAbsent: 'use an empty one' }],
  ['validate', { run: validate, flags: MIGRATION_FLAGS }],
  ['baseline', { run: baseline, flags: MIGRATION_FLAGS, whenAbsent: 'create' }],
  ['repair', { run: repair, flags: MIGRATION_FLAGS }],
  ['clean', { run: clean, flags: MIGRATION_FLAGS }],
  ['pull', { run: pull, flags: ['schemas', 'out'] }],
  ['check', { run: check, flags: ['defaultSchema'], takesFile: true }],
])
