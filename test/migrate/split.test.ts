import fc from 'fast-check'
import { expect, test } from 'vitest'
import { splitStatements } from '../../src/migrate/script/split.js'
import { useDatabase } from '../support/databases.js'
import { valuesOf } from './support.js'

const split = (text: string) => splitStatements(text, 'V1__a.sql')

const hazards = [
  ';',
  "'",
  '"',
  '\\',
  '--',
  '/*',
  '*/',
  '$$',
  '$a$',
  '(',
  ')',
  '\n',
  '\r\n',
  ' end ',
  'é😀',
  'e',
]
const text = fc.array(fc.constantFrom(...hazards), { maxLength: 8 }).map(parts => parts.join(''))
const quotings = [
  (value: string) => `'${value.replaceAll("'", "''")}'`,
  (value: string) => `E'${value.replace(/['\\]/g, '\\$&')}'`,
  (value: string) => `e''\n'${value.replace(/['\\]/g, '\\$&')}'`,
  (value: string) => `$q1$${value}$q1$`,
]
const gap = fc.oneof(
  fc.constantFrom(' ', '\n', '\r\n', '\t'),
  text.map(value => ` --${value.replace(/[\r\n]/g, '')}\n`),
  text.map(value => ` /*${value.replace(/[*/]/g, '')} /* ; */ ; */ `),
)
const alias = fc.oneof(
  fc.constantFrom('a$b$', 'begin', 'end', 'case'),
  text.map(value => `"x${value.replaceAll('"', '""')}"`),
)
const statement = fc
  .record({ value: text, quote: fc.constantFrom(...quotings), gap, alias, before: gap })
  .map(({ value, quote, gap, alias, before }) => {
    return { value, before, sql: `select${gap}(${quote(value)})${gap}as ${alias}` }
  })

const t = useDatabase('postgres')

test('gives back the statements that were joined, as the server reads them', async () => {
  const property = fc.asyncProperty(
    fc.array(statement, { maxLength: 5 }),
    fc.constantFrom('', ';', ';;\n', '; -- bye'),
    async (statements, ending) => {
      const script = statements.map(({ before, sql }) => before + sql).join(';') + ending
      const found = split(script)
      expect(found.map(one => one.sql)).toEqual(statements.map(one => one.sql))

      let from = 0
      for (const [index, { sql, line }] of found.entries()) {
        from += statements[index]?.before.length ?? 0
        expect(line).toBe(script.slice(0, from).split('\n').length)
        from += sql.length + 1
        expect(await valuesOf(t.db, sql)).toEqual([statements[index]?.value])
      }
    },
  )
  await fc.assert(property, { numRuns: 400 })
})

test('any text is split without loss, or refused with its line', () => {
  const property = fc.property(fc.array(text), parts => {
    const script = parts.join('x')
    try {
      let from = 0
      for (const { sql } of split(script)) {
        expect(script.indexOf(sql, from)).toBeGreaterThanOrEqual(from)
        from = script.indexOf(sql, from) + sql.length
      }
    } catch (error) {
      expect(error).toMatchObject({ name: 'MigrationError', line: expect.any(Number) })
    }
  })
  fc.assert(property, { numRuns: 2000 })
})

test.each([
  `create function f() returns int begin atomic select case when true then 1 end; select t.end as case from t; end`,
  'CREATE OR REPLACE PROCEDURE p(a int) LANGUAGE sql BEGIN /* ; */ ATOMIC END',
  'create rule r as on insert to t do (select 1; select 2)',
  'select begin atomic from t',
  'begin',
])('keeps whole: %s', sql => {
  expect(split(`${sql}; select 1`).map(one => one.sql)).toEqual([sql, 'select 1'])
})

test.each([
  ["select 1;\nselect 'a;", /line 2: This quote or comment is never closed/],
  ['select 1;\n\n/* /* */', /line 3: This quote/],
  ['\\connect other\nselect 1', /line 1: This is a psql command/],
  ['copy t to stdout', /no output/],
  ['copy t from stdin; select 1', /next line/],
])('refuses %j', (script, message) => {
  expect(() => split(script)).toThrow(message)
})

test('takes a large file, a long string and deep nesting', () => {
  expect(split('select 1;\n'.repeat(100_000)).at(-1)?.line).toBe(100_000)
  expect(split(`select '${"''".repeat(2e6)}' ${'/*'.repeat(1e5)}${'*/'.repeat(1e5)}`)).toHaveLength(
    1,
  )
})
