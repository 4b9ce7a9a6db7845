import { fn, pg, type SqlType, sql, type Typed } from 'tusq'
import { expect, test } from 'vitest'
import { exprClasses } from '../../src/expr/expr.js'
import { onBothDrivers } from '../support/databases.js'
import { untyped } from '../support/helpers.js'
import { shopSql } from '../support/shop.js'
import { queryCases } from './aggregate-cases.js'
import { type Case, cases, Sample, sampleSql } from './cases.js'
import { functionsSql } from './function-cases.js'

function withValues({ build }: Case) {
  return sql.select(Sample).cols(s => build(s, value => value))
}

/** The case as a cached statement, with a parameter for each of its values. */
function withParameters({ build }: Case) {
  const types: Record<string, SqlType> = {}
  const args: Record<string, unknown> = {}
  sql.select(Sample).cols(s =>
    build(s, (value, type) => {
      const name = `p${Object.keys(args).length}`
      types[name] = type
      args[name] = value
      return value
    }),
  )
  const cached = sql.cache(types, p => {
    const parameters = Object.values(p)
    return sql.select(Sample).cols(s => build(s, () => untyped(parameters.shift())))
  })
  return cached(args)
}

/** Whether the server gives the expression the type that tusq decodes it as. */
function hasItsType(expression: Typed) {
  const { name, kind } = expression.type
  const names = kind.startsWith('text')
    ? ['text', 'varchar', 'bpchar'].map(text => kind.replace('text', text))
    : [name]
  return sql`pg_typeof(${expression}) = any(${names}::regtype[])`.as(pg.bool)
}

onBothDrivers(`${sampleSql}; ${shopSql}; ${functionsSql}`, t => {
  const version = () => t.db.one(sql.select().cols(() => fn.currentSetting('server_version_num')))
  const lacks = async (since: number) => since > 15 && Number(await version()) < since * 10_000

  test.for(cases)('$name (%#)', async (testCase, { skip }) => {
    skip(await lacks(testCase.since))
    const { build, expected } = testCase
    expect(await t.db.one(withValues(testCase))).toEqual(expected)
    expect(await t.db.one(withParameters(testCase))).toEqual(expected)

    const inFilter = sql
      .update(Sample)
      .set(s => ({ none: s.none }))
      .where(s => {
        const expression = build(s, value => value)
        return [
          sql`(${expression} is null) = ${expected === null}`.as(pg.bool),
          hasItsType(expression),
        ]
      })
    expect(await t.db.exec(inFilter)).toBe(1)
  })

  test.for(queryCases)('$name over rows (%#)', async ({ query, expected, since }, { skip }) => {
    skip(await lacks(since))
    expect(await t.db.all(query)).toEqual(expected)
  })
})

test('every operator and function has a case', () => {
  const called = (name: string) =>
    queryCases.some(testCase => testCase.name === name) ||
    cases.some(testCase => testCase.name === name)
  const methods = Object.values(exprClasses).flatMap(({ prototype }) =>
    Object.getOwnPropertyNames(prototype),
  )
  const orderings = ['constructor', 'asc', 'desc']
  // search.test.ts has these, as they need an extension that a server may lack.
  const distances = ['l1Distance', 'l2Distance', 'cosineDistance', 'innerProduct']
  const missing = [...methods, ...Object.keys(fn)].filter(
    name => !called(name) && ![...orderings, ...distances].includes(name),
  )
  expect(missing).toEqual([])
})
