// The commands that compare models with a live database, or write them from one.
import { mkdirSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { oneOf } from '../../common/option-checks.js'
import { checkModels, pullModels } from '../../schema/index.js'
import { CONNECTION_FLAGS } from '../flags.js'
import { loadModels } from '../load-models.js'
import { type Command, counted } from './command.js'

export const pull: Command<{ schemas?: string[]; timestamps?: string; out?: string }> = {
  flags: ['schemas', 'timestamps', 'out', ...CONNECTION_FLAGS],
  async run({ options: { schemas, timestamps: given = 'date', out }, warn, withDatabase }) {
    const timestamps = oneOf(given, ['date', 'string'] as const, '--timestamps')
    const data = await withDatabase(db => pullModels(db, { schemas, timestamps }))
    for (const warning of data.warnings) warn(warning)
    if (out === undefined) return { data, text: data.source.trimEnd() }
    mkdirSync(path.dirname(out), { recursive: true })
    writeFileSync(out, data.source)
    return { data: { out, warnings: data.warnings }, text: `Wrote ${out}.` }
  },
}

export const check: Command<{ defaultSchema?: string; strict?: boolean }> = {
  flags: ['defaultSchema', 'strict', ...CONNECTION_FLAGS],
  takesFile: true,
  async run({ options: { defaultSchema, strict }, file, withDatabase }) {
    const { models, count } = await loadModels(file)
    await withDatabase(db => checkModels(db, models, { schema: defaultSchema, strict }))
    return { data: { differences: [] }, text: `The database matches ${counted(count, 'model')}.` }
  },
}
