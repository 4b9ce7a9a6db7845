import { existsSync, readdirSync, readFileSync } from 'node:fs'
import path from 'node:path'
import { type Database, fn, pg, type Query, sql, type Typed } from 'tusq'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { compileErrors, compilers, scratchFolder } from '../support/compile.js'
import { useDatabase } from '../support/databases.js'
import { Order, resetShopSql, shopSql, User } from '../support/shop.js'
import { anchorsOf, blocksOf, linksOf, tableRows } from './markdown.js'
import { type Checks, PRELUDE, pageModule } from './page-module.js'

const read = (file: string) => readFileSync(file, 'utf8')
const topics = readdirSync('docs').filter(name => name.endsWith('.md'))
const pages = ['README.md', ...topics.map(name => `docs/${name}`)]

const reference = read('docs/sql-reference.md')
const spellings = tableRows(reference, 'SQL').flatMap(([constructs = [], codes = []]) =>
  codes.map((code, index) => ({ code, construct: constructs[index] })),
)
const referenceModule = pageModule(
  reference,
  `return [${spellings.map(({ code }) => `(u: User, o: Order) => ${code}`).join(',\n')}]`,
)

const oneLine = (text: string) =>
  text.trim().replace(/\s+/g, ' ').replaceAll('( ', '(').replaceAll(' )', ')')

function checksOn(db: Database): Checks {
  return {
    db,
    async resetRows() {
      await db.exec(sql.unsafe(resetShopSql))
    },
    equal: (actual, expected) => expect(actual).toEqual(expected),
    throws: (name, run) => expect(run()).rejects.toMatchObject({ name }),
    showsSql: (statement, text) => expect(statement.render().sql).toBe(oneLine(text)),
  }
}

async function run(source: string, checks: Checks) {
  const module = await import(path.join(scratchFolder({ 'page.ts': source }), 'page.ts'))
  return await module.default(checks)
}

/** The `@example`s of the doc comments in src, each as a function. */
function docCommentsModule(): string {
  const examples = readdirSync('src', { recursive: true, encoding: 'utf8' })
    .filter(file => file.endsWith('.ts'))
    .flatMap(file => [...read(`src/${file}`).matchAll(/@example([\s\S]*?)\*\//g)])
    .map(([, code = '']) => `void (async () => { ${code.replace(/^ *\*/gm, '')} });`)
  expect(examples.length).toBeGreaterThan(200)
  return `${PRELUDE}\n${read('test/docs/example-scope.ts.txt')}\n${examples.join('\n')}`
}

/** Compiles only if each expression of the reference has in `cols` the type that it has alone. */
function typesInPlace(): string {
  const statement =
    /^(sql\.(select|count|insert|update|delete|truncate)|users|named|ids|insert|merge)\b/
  const comparisons = spellings
    .filter(({ code }) => !statement.test(code))
    .map(
      ({ code }) => `{
        const alone = ${code}
        const row = await db.one(sql.select().cols(() => ({ value: ${code} })))
        same<(typeof alone)['~type']['value'] | (typeof alone)['~null'][0]>()(row.value)
      }`,
    )
  const ending = `
    const { same } = await import('../typing/same.js')
    return async (u: User, o: Order) => { ${comparisons.join('\n')} }`
  return pageModule(reference, ending)
}

test('every example compiles', async () => {
  const comparison = read('docs/from-kysely-drizzle.md')
  const translations = tableRows(comparison, 'Task').map(([, cell]) => `await ${cell};`)
  const files = {
    ...Object.fromEntries(
      pages.map(page => [`${page}.ts`.replace('/', '-'), pageModule(read(page))]),
    ),
    'reference-cells.ts': referenceModule,
    'comparison-cells.ts': pageModule(comparison, translations.join('\n')),
    'doc-comments.ts': docCommentsModule(),
  }
  expect(await compileErrors('typescript', files)).toEqual([])
})

describe('the examples give what they show', () => {
  const t = useDatabase('postgres', shopSql, 'each')
  const runnable = pages.filter(page => blocksOf(read(page)).some(block => block.language === 'ts'))

  afterEach(() => void vi.unstubAllEnvs())

  test.each(runnable)('%s', page => {
    vi.stubEnv('DATABASE_URL', t.url)
    return run(pageModule(read(page)), checksOn(t.db))
  })

  test.each([
    ['a wrong value', '```ts\n1 + 1 // => 3\n```'],
    ['a missing error', '```ts\nsql.select(User) // throws BuildError\n```'],
    ['other SQL', '```ts\nsql.count(User)\n```\n```sql\nSELECT 1\n```'],
  ])('and %s is caught', async (_, page) => {
    await expect(run(pageModule(`\n${page}`), checksOn(t.db))).rejects.toThrow(/expected|resolved/)
  })
})

describe('the SQL reference', () => {
  // The compiler also infers from the place of a call, which must not add null to its result.
  test.each(compilers)('has expressions of one type wherever they stand, on %s', async compiler => {
    expect(await compileErrors(compiler, { 'cells.ts': typesInPlace() })).toEqual([])
  })

  // PGlite, as an old server lacks a part of MERGE.
  const t = useDatabase('pglite', shopSql)

  test('has spellings that run, and that give the SQL beside them', async () => {
    const checks = checksOn(t.db)
    const builders = await run(referenceModule, checks)
    for (const [index, { code, construct }] of spellings.entries()) {
      let built!: Typed | Query<unknown>
      const selected = sql.select({ u: User, o: Order }).cols(({ u, o }) => {
        built = builders[index](u, o)
        return 'render' in built ? u.id : built
      })
      const statement = 'render' in built ? built : selected
      const pieces = `${construct}`.split('…').map(piece => piece.trim().replace(/\W/g, '\\$&'))
      expect.soft(statement.render().sql, code).toMatch(new RegExp(pieces.join('.*'), 'i'))
      await checks.resetRows()
      await expect(t.db.exec(statement), code).resolves.toBeGreaterThanOrEqual(0)
    }
  })

  test('has every function, and the page of types has every type', () => {
    const absent = (page: string, prefix: string, names: object) =>
      Object.keys(names).filter(name => !new RegExp(`\\b${prefix}\\.${name}\\b`).test(page))
    expect(absent(reference + read('docs/search.md'), 'fn', fn)).toEqual([])
    expect(absent(read('docs/types.md'), 'pg', pg)).toEqual([])
  })
})

test.each([...pages, 'CONTRIBUTING.md'])('the links in %s lead somewhere', page => {
  const broken = linksOf(read(page)).filter(link => {
    if (link.startsWith('https:')) return false
    const [file, anchor] = link.split('#')
    const target = file ? path.join(path.dirname(page), file) : page
    return !existsSync(target) || (anchor && !anchorsOf(read(target)).includes(anchor))
  })
  expect(broken).toEqual([])
})

test('the README lists every page', () => {
  expect(linksOf(read('README.md'))).toEqual(expect.arrayContaining(pages.slice(1)))
})
