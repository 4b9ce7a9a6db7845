// The entries for schemas, migrations and tests.
import assert from 'node:assert/strict'
import { mkdirSync, writeFileSync } from 'node:fs'
import { column, type Database, Model, pg, sql } from 'tusq'
import {
  baseline,
  clean,
  info,
  type MigrateOptions,
  type MigrateResult,
  MigrationError,
  type MigrationInfo,
  type MigrationState,
  migrate,
  type Progress,
  type RepairResult,
  repair,
  validate,
} from 'tusq/migrate'
import {
  checkModels,
  type Drift,
  DriftError,
  type Models,
  type PulledModels,
  pullModels,
} from 'tusq/schema'
import { formatSql, isolate, type Renderable, type Rollback, sqlSerializer } from 'tusq/testing'
import { failure } from './expect.js'
import * as exported from './models.js'
import { names } from './queries.js'

export function writeMigrations(): void {
  mkdirSync('sql', { recursive: true })
  writeFileSync('sql/V2__cup.sql', `create table \${name} (id int)`)
}

async function useSchema(db: Database): Promise<void> {
  const models: Models = exported
  await checkModels(db, models, { schema: 'public' })

  class Stale extends Model('team') {
    id = column(pg.int8)
    name = column(pg.text)
  }
  const { differences } = await failure(DriftError, () => checkModels(db, [Stale]))
  assert.deepEqual(
    differences.map((drift: Drift) => [drift.problem, drift.table, drift.column]),
    [['wrong type', 'team', 'id']],
  )

  const pulled: PulledModels = await pullModels(db, { schemas: ['public'] })
  assert.match(pulled.source, /export class Team extends Model\('team'/)
  assert.deepEqual(pulled.warnings, [])
}

async function useMigrations(db: Database): Promise<void> {
  const steps: Progress['type'][] = []
  const options: MigrateOptions = {
    locations: ['sql'],
    schemas: ['league'],
    defaultSchema: 'league',
    createSchemas: true,
    table: 'history',
    target: 'latest',
    outOfOrder: false,
    validateOnMigrate: true,
    validateMigrationNaming: true,
    ignoreMigrationPatterns: ['*:future'],
    baselineOnMigrate: false,
    baselineVersion: '1',
    baselineDescription: 'Start',
    placeholders: { name: 'cup' },
    placeholderReplacement: true,
    encoding: 'UTF-8',
    mixed: false,
    installedBy: 'deploy',
    lockRetryCount: 5,
    cleanDisabled: false,
    onProgress: ({ type }) => steps.push(type),
  }
  await db.exec(sql`create schema league`)
  assert.equal((await baseline(db, options)).version, '1')
  await failure(MigrationError, () => validate(db, options))

  const { applied, version }: MigrateResult = await migrate(db, options)
  assert.deepEqual(
    [applied[0]?.script, version, steps],
    ['V2__cup.sql', '2', ['applying', 'applied']],
  )
  const list: MigrationInfo[] = await info(db, options)
  assert.deepEqual(
    list.map((row): MigrationState => row.state),
    ['baseline', 'applied'],
  )

  const { removed, deleted, realigned }: RepairResult = await repair(db, options)
  assert.deepEqual([removed, deleted, realigned], [[], [], []])
  assert.deepEqual((await clean(db, options)).schemas, ['league'])
}

async function useTesting(db: Database): Promise<void> {
  const rollBack: Rollback = await isolate(db)
  await db.exec(sql.delete(exported.Player).allRows())
  assert.deepEqual(await db.all(names), [])
  await rollBack()
  assert.deepEqual(await db.all(names), ['Ada', 'Bo'])

  const statement: Renderable = names
  assert.ok(sqlSerializer.test(statement))
  assert.equal(sqlSerializer.serialize(statement), formatSql(statement))
}

export async function useTools(db: Database): Promise<void> {
  for (const use of [useSchema, useMigrations, useTesting]) await use(db)
}
