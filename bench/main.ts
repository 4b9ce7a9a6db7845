// `npm run bench` measures everything, and writes the results into the manual.
// `npm run bench -- sizes` runs one section. Any other word picks timed workloads, and only prints.
import { writeFileSync } from 'node:fs'
import { cpus } from 'node:os'
import postgres from 'postgres'
import { connect } from 'tusq/postgres'
import { Server } from '../test/support/server.js'
import { bundleSize, ONE_SELECT } from './bundle.js'
import { drawChart } from './chart.js'
import { checkClaims } from './claims/check.js'
import { POOL_SIZE, setupSql } from './data.js'
import { publish, SPEED_HEADING, speedRow, table, verdict } from './report.js'
import { heapAfterDistinctQueries, measureGrowth } from './scaling.js'
import { type Comparison, compareSpeed } from './speed.js'
import { COMPILERS, countInstantiations } from './types/count.js'

const grouped = (value: number): string => value.toLocaleString('en')

async function speed(url: string, admin: postgres.Sql, only?: RegExp): Promise<void> {
  const comparisons: Comparison[] = []
  for await (const comparison of compareSpeed(url, admin, only ?? /./)) {
    comparisons.push(comparison)
    console.error([...speedRow(comparison), verdict(comparison)].join(' | '))
  }
  if (only) return
  const { server_version } = admin.parameters
  const machine = `${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.versions.node}, PostgreSQL ${server_version}.`
  publish('speed', `${table(SPEED_HEADING, comparisons.map(speedRow))}\n\nMeasured on ${machine}`)
  writeFileSync(new URL('../docs/performance.svg', import.meta.url), drawChart(comparisons))
}

function sizes(): void {
  const rows = Object.entries(COMPILERS).map(([name, compiler]) => {
    const own = countInstantiations('tusq', compiler)
    const peers = (['Kysely', 'Drizzle', 'pqb'] as const).map(peer =>
      countInstantiations(peer, compiler),
    )
    const ratio = own / Math.min(...peers)
    const figure = `${grouped(own)} (${ratio.toFixed(2)} of the best peer)`
    return [`Type instantiations, ${name}`, figure, ...peers.map(grouped)]
  })
  const kilobytes = Object.values(ONE_SELECT).map(program => bundleSize(program) / 1000)
  const figures = kilobytes.map(size => size.toFixed(1))
  rows.push(['One select, minified and gzipped, in kB', ...figures, ''])
  publish('sizes', table(['Measure', 'tusq', 'Kysely', 'Drizzle', 'pqb'], rows))
}

async function growth(url: string): Promise<void> {
  const db = connect(url, { max: POOL_SIZE })
  const rows: string[][] = []
  for await (const { name, size, time, memory } of measureGrowth(db)) {
    rows.push([
      name,
      `${grouped(size)} to ${grouped(size * 10)}`,
      `${time.toFixed(1)}×`,
      `${memory.toFixed(1)}×`,
    ])
  }
  const counts = [10_000, 100_000, 1_000_000]
  const heaps = await heapAfterDistinctQueries(db, counts)
  await db.close()
  const heapRows = [['Memory in use', ...heaps.map(bytes => `${(bytes / 1e6).toFixed(0)} MB`)]]
  const heapTable = table(['Distinct queries run', ...counts.map(grouped)], heapRows)
  publish('growth', `${table(['What grows', 'Size', 'Time', 'Memory'], rows)}\n\n${heapTable}`)
}

const [word] = process.argv.slice(2)
const server = await (await Server.create()).start()
const admin = postgres(server.url, { max: 1 })
try {
  await admin.unsafe(setupSql())
  const sections = new Map<string, () => unknown>([
    ['speed', () => speed(server.url, admin)],
    ['sizes', sizes],
    ['claims', () => checkClaims(server.url, admin)],
    ['growth', () => growth(server.url)],
  ])
  for (const [name, section] of sections) if (word === undefined || word === name) await section()
  if (word && !sections.has(word)) await speed(server.url, admin, new RegExp(word, 'i'))
} finally {
  await admin.end()
  await server.remove()
}
