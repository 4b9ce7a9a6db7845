import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { compileErrors, compilers } from '../support/compile.js'
import { range } from '../support/helpers.js'

const misuses = readFileSync('test/typing/misuses.ts.txt', 'utf8')

const joins = range(20, 1).map(n => {
  const method = n % 2 ? 'leftJoin' : 'join'
  return `.${method}({ t${n}: Order }, s => s.t${n}.id.eq(s.t${n - 1}.id))`
})
const ctes = range(20, 1).map(
  n => `const c${n} = sql.with('c${n}', sql.select(c${n - 1}).cols(c => ({ id: c.id.plus(1) })))`,
)
const longChains = `
  import { type RowOf, sql } from 'tusq'
  import { Order } from '../support/shop.js'
  import { same } from '../typing/same.js'

  const joined = sql.select({ t0: Order })${joins.join('')}.cols(s => [s.t19.id, s.t20.id])
  const c0 = sql.with('c0', sql.select(Order))
  ${ctes.join('\n')}
  const last = sql.select(c20)
  declare const rows: [RowOf<typeof joined>, RowOf<typeof last>]
  same<[[number | null, number], { id: number }]>()(rows)`

describe.each(compilers)('%s', compiler => {
  test('results have their exact types, also after 20 joins and 20 WITH queries', async () => {
    const imports = [
      'typing/results',
      'expr/cases',
      'expr/function-cases',
      'expr/aggregate-cases',
      'dsl/pagila-queries',
    ]
    const files = {
      'all.ts': imports.map(file => `import '../${file}.js'`).join('\n'),
      'chains.ts': longChains,
    }
    expect(await compileErrors(compiler, files)).toEqual([])
  })

  test('each misuse gives an error that a person can read', async () => {
    const errors = await compileErrors(compiler, { 'misuses.ts': misuses })
    for (const [index, line] of misuses.split('\n').entries()) {
      const [code, wanted] = line.split(' //! ')
      const found = errors.filter(error => error.includes(`misuses.ts(${index + 1},`)).join('\n')
      if (wanted) expect.soft(found, code).toContain(wanted)
      else expect.soft(found, code).toBe('')
    }
  })
})
