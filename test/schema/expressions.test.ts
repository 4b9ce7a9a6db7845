// Pull writes an expression as DSL or as raw SQL. Either way, it has to stay the same expression.
import fc from 'fast-check'
import { sql } from 'tusq'
import { checkModels, createStatements, pullModels } from 'tusq/schema'
import { expect, test } from 'vitest'
import { valuesOf } from '../migrate/support.js'
import { onEmptyDatabases } from '../support/databases.js'
import '../support/seed.js'
import { empty, load } from './support.js'

const numbers = ['0', '7', '-3', '40000', '5000000000', '1.50', '-0.5', "'2'"]
const texts = ["''", "'it''s'", "'a\\b'", "') AND ('", "'x, y'", "'`'"]

/** Operands that can be compared with each other, and values for them. */
const families = [
  {
    operands: ['small', 'whole', 'big', 'exact', 'rough', 'length(note)', 'whole + 1'],
    values: numbers,
  },
  { operands: ['note', '"Code"', 'padded', 'lower(note)', 'upper("Code")'], values: texts },
  { operands: ['state'], values: ["'on'", "'off'"] },
  { operands: ['"true"', 'flag'], values: ['true', 'false'] },
  { operands: ['day', 'due'], values: ["'2024-01-01'"] },
]

const comparison = fc.constantFrom(...families).chain(({ operands, values }) => {
  const value = fc.constantFrom(...values)
  const term = fc.oneof(value, value, fc.constantFrom(...operands))
  const test = fc.oneof(
    fc.tuple(fc.constantFrom('=', '<>', '<', '>='), term).map(words => words.join(' ')),
    fc
      .tuple(fc.constantFrom('', 'not'), term, term)
      .map(([not, a, b]) => `${not} between ${a} and ${b}`),
    fc
      .tuple(fc.constantFrom('', 'not'), fc.array(term, { minLength: 1, maxLength: 3 }))
      .map(([not, items]) => `${not} in (${items.join(', ')})`),
    fc.constantFrom('is null', 'is not null'),
  )
  return fc.tuple(fc.constantFrom(...operands), test).map(words => words.join(' '))
})

const { condition } = fc.letrec<{ condition: string }>(tie => ({
  condition: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: comparison, weight: 4 },
    fc.constantFrom('flag', '"true"', 'true', "note like 'a%'", `"Code" ~ '^a'`),
    tie('condition').map(inner => `not (${inner})`),
    {
      arbitrary: fc
        .tuple(tie('condition'), fc.constantFrom('and', 'or'), tie('condition'))
        .map(([left, operator, right]) => `(${left}) ${operator} (${right})`),
      weight: 3,
    },
  ),
}))

const tableSql = `
  create type state as enum ('on', 'off');
  create table sample (
    small int2, whole int4, big int8, exact numeric, rough float4, note text, "Code" varchar(9),
    padded char(3), state state, "true" bool, flag bool, day date, due date
  );`

onEmptyDatabases(t => {
  const printed = (table: string) => {
    const query = `select pg_get_constraintdef(oid) from pg_constraint where conrelid = '${table}'::regclass`
    return valuesOf(t.db, `${query} order by conname`)
  }

  /** The checks as the server prints them once it has run its own text. */
  async function checksRunAgain() {
    const checks = (await printed('sample')).map((text, i) => `add constraint c${1e5 + i} ${text}`)
    await t.db.exec(sql.unsafe(`create table again (like sample); alter table again ${checks}`))
    return printed('again')
  }

  test('random checks come back from pull and DDL as they were', async () => {
    const numRuns = 120
    const checks = fc.sample(condition, numRuns).map(text => `add check (${text})`)
    await t.db.exec(sql.unsafe(`${tableSql} alter table sample ${checks}`))
    const { source } = await pullModels(t.db)
    const module = await load(source)
    await checkModels(t.db, module, { strict: true })
    const before = await checksRunAgain()

    await empty(t.db)
    await t.db.batch(createStatements(module))
    expect((await pullModels(t.db)).source).toBe(source)
    expect(await checksRunAgain()).toEqual(before)

    const rawCount = source.match(/', sql[`.]/g)?.length ?? 0
    expect(rawCount).toBeGreaterThan(numRuns / 10)
    expect(numRuns - rawCount).toBeGreaterThan(numRuns / 10)
  })
})
