// What `generate` costs beside a bare replay, and how that grows with the tables. It counts the
// processor's time, each run in a process of its own, on PGlite: npx tsx bench/generate.ts
import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { column, defineTable, fn, Model, type ModelClass, pg } from '../src/index.js'
import { generate } from '../src/migrate/generate/generate.js'
import { withScratch } from '../src/migrate/scratch/index.js'

const ROUNDS = 3

function migration(n: number): string {
  return `
    create table t${n} (
      id serial primary key,
      name text not null unique,
      amount int not null constraint t${n}_positive check (amount > 0),
      parent int references t${Math.max(n - 1, 0)},
      at timestamptz not null default now()
    );
    create index on t${n} (parent);`
}

/** The models of the migrations. The first `changed` of them have one more column, with an index. */
function modelsFor(tables: number, changed: number): ModelClass[] {
  const models: ModelClass[] = []
  for (let n = 0; n < tables; n++) {
    class Plain extends Model(`t${n}`) {
      id = column(pg.int4).primaryKey().serial()
      name = column(pg.text).unique()
      amount = column(pg.int4)
      parent = column(pg.int4)
        .nullable()
        .references(() => models[Math.max(n - 1, 0)] ?? Model('none'))
      at = column(pg.timestamptz).default(fn.now())

      static table = defineTable<Plain>((row, t) => [
        t.check(`t${n}_positive`, row.amount.gt(0)),
        t.index(row.parent),
      ])
    }
    class Changed extends Plain {
      note = column(pg.text).nullable().unique()
    }
    models.push(n < changed ? Changed : Plain)
  }
  return models
}

type Work = (locations: string[], tables: number) => Promise<unknown>

async function expectFiles(
  count: number,
  locations: string[],
  models: ModelClass[],
): Promise<void> {
  const { files } = await generate(models, { locations, dryRun: true })
  if (Math.min(files.length, 1) !== count) throw new Error(`It wrote ${files.length} files.`)
}

const WORK: Record<string, Work> = {
  'bare replay': locations => withScratch({ locations }, scratch => scratch.replay()),
  'nothing to write': (locations, tables) => expectFiles(0, locations, modelsFor(tables, 0)),
  'one table changes': (locations, tables) => expectFiles(1, locations, modelsFor(tables, 1)),
  'all tables change': (locations, tables) => expectFiles(1, locations, modelsFor(tables, tables)),
  'all tables are new': ([folder = ''], tables) =>
    expectFiles(1, [path.join(folder, 'none')], modelsFor(tables, 0)),
}

async function runOne(name: string, tables: number): Promise<void> {
  const folder = mkdtempSync(path.join(tmpdir(), 'tusq-bench-'))
  for (let n = 0; n < tables; n++)
    writeFileSync(path.join(folder, `V${n + 1}__t.sql`), migration(n))
  const start = process.cpuUsage()
  await WORK[name]?.([folder], tables)
  const { user, system } = process.cpuUsage(start)
  rmSync(folder, { recursive: true })
  console.log((user + system) / 1e6)
}

function seconds(name: string, tables: number, rounds: number): number {
  const args = [...process.execArgv, import.meta.filename, name, `${tables}`]
  const runs = Array.from({ length: rounds }, () =>
    Number(execFileSync(process.execPath, args, { encoding: 'utf8' })),
  )
  return Math.min(...runs)
}

const [name, tables] = process.argv.slice(2)
if (name) {
  await runOne(name, Number(tables))
} else {
  for (const size of [200, 500, 1000]) {
    const row = Object.keys(WORK).map(
      work => `${work} ${seconds(work, size, size > 200 ? 1 : ROUNDS).toFixed(1)} s`,
    )
    console.log(`${size} migrations, each of one table: ${row.join(', ')}`)
  }
}
