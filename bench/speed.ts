// Runs the timed workloads against a server.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import type postgres from 'postgres'
import { PGLITE_ROWS, type Reader } from './data.js'
import { onGivenInstance, onPg, onPglite } from './entrants/drivers.js'
import { drizzle } from './entrants/drizzle.js'
import { kysely } from './entrants/kysely.js'
import { pqb } from './entrants/pqb.js'
import { raw } from './entrants/raw.js'
import { tusq } from './entrants/tusq.js'
import {
  inFlight,
  measure,
  quantile,
  type Ratio,
  ratioOf,
  type Times,
  type Trials,
} from './measure.js'
import { lookup, reading, type Workload, workloads } from './workloads.js'

export const PEERS = ['Kysely', 'Drizzle', 'pqb']

export interface Comparison {
  readonly name: string
  readonly baseline: string
  /** Of one operation of the baseline. */
  readonly baselineMs: number
  readonly target: number | undefined
  readonly ratios: Map<string, Ratio | 'fails'>
}

function compare(
  workload: Pick<Workload, 'name' | 'baseline' | 'target' | 'count'>,
  times: Times,
  failed: readonly string[] = [],
): Comparison {
  const medianOf = (name: string): number => quantile(times.get(name) ?? [], 0.5)
  const [fastest = ''] = PEERS.filter(name => times.has(name)).sort(
    (a, b) => medianOf(a) - medianOf(b),
  )
  const baseline = workload.baseline === 'raw' ? 'raw' : fastest
  const ratios: Comparison['ratios'] = new Map(failed.map(name => [name, 'fails']))
  for (const [name, own] of times) ratios.set(name, ratioOf(own, times.get(baseline) ?? []))
  const { name, target, count } = workload
  return { name, baseline, baselineMs: medianOf(baseline) / count, target, ratios }
}

async function run<Who extends Reader>(
  workload: Workload<Who>,
  entrants: readonly Who[],
): Promise<Comparison> {
  const trials: Trials = new Map()
  const failed: string[] = []
  const outcomes: unknown[] = []
  for (const entrant of entrants) {
    const trial = workload.trialOf(entrant)
    if (!trial) continue
    await workload.reset?.()
    try {
      outcomes.push(await workload.outcomeOf(entrant))
    } catch (error) {
      if (!PEERS.includes(entrant.name)) throw error
      console.error(`${entrant.name} fails "${workload.name}": ${`${error}`.slice(0, 100)}`)
      failed.push(entrant.name)
      continue
    }
    assert.deepEqual(outcomes.at(-1), outcomes[0], `${entrant.name} differs in "${workload.name}"`)
    trials.set(entrant.name, trial)
  }
  return compare(workload, await measure(trials, workload.rounds, workload.reset), failed)
}

const IMPORTS = {
  raw: ['postgres'],
  tusq: ['tusq', 'tusq/postgres'],
  Kysely: ['kysely', 'pg'],
  Drizzle: ['drizzle-orm', 'drizzle-orm/pg-core', 'drizzle-orm/postgres-js'],
  pqb: ['pqb', 'pqb/postgres-js'],
}

/** Timed inside a new process, so that Node's own start does not count. */
function importTime(): Comparison {
  const times: Times = new Map(Object.keys(IMPORTS).map(name => [name, []]))
  for (let round = 0; round < 11; round++) {
    for (const [name, modules] of Object.entries(IMPORTS)) {
      const program = `
        const start = performance.now()
        await Promise.all(${JSON.stringify(modules)}.map(name => import(name)))
        console.log(performance.now() - start)`
      const args = ['--input-type=module', '--eval', program]
      times
        .get(name)
        ?.push(Number(execFileSync(process.execPath, args, { cwd: import.meta.dirname })))
    }
  }
  return compare({ name: 'Import, with the driver', baseline: 'raw', count: 1 }, times)
}

const OTHER_DRIVERS: [open: (url: string) => Reader[] | Promise<Reader[]>, Workload<Reader>[]][] = [
  [
    onGivenInstance,
    [
      lookup('Given instance: row by key, cached', 'byKeyCached'),
      reading('Given instance: read 10,000 rows', 1.2, 21),
    ],
  ],
  [
    onPg,
    [
      lookup('pg: row by key, built each time', 'byKey'),
      lookup('pg: row by key, cached', 'byKeyCached', 1.1),
      reading('pg: read 10,000 rows', 1, 21),
    ],
  ],
  [
    onPglite,
    [
      lookup('PGlite: row by key, built each time', 'byKey', 0.5, PGLITE_ROWS),
      reading('PGlite: read 10,000 rows', 1, 7),
    ],
  ],
]

async function* onOtherDrivers(url: string, wanted: RegExp): AsyncGenerator<Comparison> {
  for (const [open, all] of OTHER_DRIVERS) {
    const chosen = all.filter(workload => wanted.test(workload.name))
    const entrants = chosen.length > 0 ? await open(url) : []
    try {
      for (const workload of chosen) yield await run(workload, entrants)
    } finally {
      await Promise.all(entrants.map(entrant => entrant.close()))
    }
  }
}

export async function* compareSpeed(
  url: string,
  admin: postgres.Sql,
  wanted: RegExp,
): AsyncGenerator<Comparison> {
  const entrants = [raw, tusq, kysely, drizzle, pqb].map(open => open(url))
  try {
    const untouched = lookup('Row by key, cached, before any transaction', 'byKeyCached')
    if (wanted.test(untouched.name)) yield await run(untouched, entrants)
    // From here on, Node tracks the async context of every promise.
    for (const { transaction } of entrants) await inFlight(4, 100, n => transaction(n + 1))
    for (const workload of workloads(admin)) {
      if (wanted.test(workload.name)) yield await run(workload, entrants)
    }
    yield* onOtherDrivers(url, wanted)
    if (wanted.test('Import')) yield importTime()
  } finally {
    await Promise.all(entrants.map(entrant => entrant.close()))
  }
}
