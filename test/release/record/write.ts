// Writes a release's `recorded` folder. It runs in a project in which `tusq` is that release.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import type { Database } from 'tusq'
import { info } from 'tusq/migrate'
import { connect } from 'tusq/postgres'
import { checkModels, pullModels } from 'tusq/schema'
import { filesIn, recordPath, versions } from '../releases.js'
import { loadCorpus, printCorpus, TEXT_FILE } from '../sql-text.js'
import {
  DUMP_FILE,
  HISTORIES_FILE,
  loadPulledModels,
  loadStored,
  MODELS_FILE,
  PAGES_FILE,
  PULLED_ROWS_FILE,
  readModels,
  readPages,
  rowsById,
} from '../stored.js'
import { SURFACE_FILE, Surface } from '../surface.js'
import { unstoredTypes, unusedFlags, unusedSymbols } from './coverage.js'

const [, , version = '', url = ''] = process.argv

function save(file: string, content: unknown): void {
  const text = typeof content === 'string' ? content : `${JSON.stringify(content, null, 2)}\n`
  writeFileSync(recordPath(version, file), text)
}

function recordSurface(): void {
  const programs = versions.flatMap(each =>
    filesIn(each)
      .filter(name => name.endsWith('.ts') && name !== MODELS_FILE)
      .map(name => recordPath(each, name)),
  )
  const surface = new Surface('.', programs)
  const unused = [...unusedSymbols(surface), ...unstoredTypes(surface), ...unusedFlags()]
  assert.ok(unused.length === 0, `The records do not cover:\n${unused.join('\n')}`)
  save(SURFACE_FILE, `${[...surface.list().keys()].sort().join('\n')}\n`)
}

/** As plain statements, without what only psql reads and what would outlast them in a session. */
function dump(): string {
  const text = execFileSync('pg_dump', ['--no-owner', '--inserts', url], { encoding: 'utf8' })
  const noise = /^(?:--|\\|SET |SELECT pg_catalog\.set_config).*\n/gm
  return `${text
    .replace(noise, '')
    .replace(/\n{2,}/g, '\n\n')
    .trim()}\n`
}

async function mapValues<Value>(
  object: Record<string, Value>,
  read: (value: Value) => Promise<unknown>,
): Promise<object> {
  const result: Record<string, unknown> = {}
  for (const [name, value] of Object.entries(object)) result[name] = await read(value)
  return result
}

async function recordStored(db: Database): Promise<void> {
  const { write, tables, orders, histories, pulledSchemas } = await loadStored(version)
  await write(db)
  for (const { model, rows } of tables) assert.deepEqual(await db.all(rowsById(model)), rows)
  save(DUMP_FILE, dump())
  save(PAGES_FILE, await mapValues(orders, query => readPages(db, query, null)))
  save(HISTORIES_FILE, await mapValues(histories, options => info(db, options)))

  save(MODELS_FILE, (await pullModels(db, { schemas: pulledSchemas })).source)
  const models = await loadPulledModels(version)
  await checkModels(db, models)
  save(PULLED_ROWS_FILE, await readModels(db, models))
}

mkdirSync(recordPath(version, 'recorded'), { recursive: true })
recordSurface()
save(TEXT_FILE, printCorpus(await loadCorpus(version)))
const db = connect(url)
await recordStored(db).finally(() => db.close())
