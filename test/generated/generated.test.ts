// A quick share of the generated cases. `npm run test:generated` runs more.
import { fn, pg, sql, type TypeInfo } from 'tusq'
import { describe, expect, onTestFinished, test } from 'vitest'
import { createDatabase, emptyPglite } from '../support/databases.js'
import { campaign, type Plan, total } from './campaign.js'
import { Lab } from './engine/lab.js'
import { type Library, loadLibrary } from './engine/library.js'
import { laterOperators } from './grammar/features/later.js'
import { operators } from './grammar/features/operators.js'
import { aggregates, setFunctions, windowFunctions } from './grammar/features/rows.js'
import { oracles } from './oracles/index.js'
import { partition } from './oracles/partition.js'

const SLOW = { timeout: 600_000 }

async function run(library: Library, plan: Pick<Plan, 'seed' | 'first' | 'cases' | 'oracles'>) {
  const database = await createDatabase()
  const lab = new Lab(library, database.url, await emptyPglite())
  onTestFinished(async () => {
    await lab.close()
    await database.drop()
  })
  const reports: string[] = []
  const tally = await campaign(await lab.open(), {
    ...plan,
    compileEvery: 5000,
    isWanted: ({ kind }) => kind === 'fault' && reports.length === 0,
    report: text => reports.push(text),
  })
  return { tally, report: reports.join() }
}

test('generated cases keep the rule of every oracle', SLOW, async () => {
  const cases = 2000
  const seed = Number(process.env.TEST_SEED ?? 1)
  const { tally, report } = await run(await loadLibrary(), { seed, first: 0, cases, oracles })

  expect(report).toBe('')
  expect([...tally.passed.keys()].sort()).toEqual(
    [...oracles.map(({ name }) => name), 'compiled'].sort(),
  )
  // To refuse everything would keep every rule too.
  expect(total(tally.refused) + total(tally['bad data'])).toBeLessThan(cases / 7)
})

test('a planted fault is found, and shrunk to a few lines', SLOW, async () => {
  const library = await loadLibrary()
  const faulty = { ...library, core: { ...library.core, not: library.core.and } }
  const { report } = await run(faulty, { seed: 1, first: 1, cases: 5, oracles: [partition] })

  expect(report).toMatch(/^\/\/ Seed 1, case \d: p, not p and p is null divide the rows/)
  expect(report).toContain('await replay({')
  expect(report.match(/sql\.insert/g)).toHaveLength(1)
  expect(report.match(/ = column\(/g)).toHaveLength(1)
})

describe('the table of features', () => {
  const templates = [operators, laterOperators, aggregates, windowFunctions, setFunctions].flat()
  const words = new Set(templates.flatMap(({ name }) => name.match(/\w+/g) ?? []))
  const writtenByClauses = ['grouping', 'asc', 'desc']

  function missing(names: string[]): string[] {
    return names.filter(name => !words.has(name) && !writtenByClauses.includes(name))
  }

  function methodsOf(object: object | null): string[] {
    if (object === null || object === Object.prototype) return []
    const own = Object.getOwnPropertyNames(object).filter(name => !(name in Object.prototype))
    return [...own, ...methodsOf(Object.getPrototypeOf(object))]
  }

  test('has every function', () => {
    // These change or describe the session, so two runs could not be compared.
    const ofTheSession =
      /^(pg[A-Z]|current|session|set(val|seed|Config)|(next|curr|last)val|version|inetClient)/
    expect(missing(Object.keys(fn).filter(name => !ofTheSession.test(name)))).toEqual([])
  })

  test('has every operator', () => {
    const types = [
      pg.int4,
      pg.text,
      pg.date,
      pg.jsonb(),
      pg.array(pg.int4),
      pg.int4range,
      pg.tsvector,
    ]
    const expressions = types.map(type => sql`null`.as<TypeInfo, null>(type))
    const methods = expressions.flatMap(expression => methodsOf(Object.getPrototypeOf(expression)))
    expect(methods).toContain('overlaps')
    expect(missing(methods)).toEqual([])
  })
})
