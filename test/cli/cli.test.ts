import { existsSync, readFileSync } from 'node:fs'
import path from 'node:path'
import { sql } from 'tusq'
import { expect, test } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { MIGRATION_FLAGS } from '../../src/cli/arguments.js'
import { run } from '../../src/cli/run.js'
import { snakeCase } from '../../src/model/info.js'
import { createLog, note, notes } from '../migrate/support.js'
import { runNode, scratchFolder } from '../support/compile.js'
import { useDatabase } from '../support/databases.js'

const t = useDatabase('postgres', '', 'each')

async function tusq(args: string[], environment: Record<string, string> = { DATABASE_URL: t.url }) {
  const output = { out: '', err: '' }
  const code = await run(args, environment, {
    log: text => (output.out += `${text}\n`),
    error: text => (output.err += `${text}\n`),
  })
  return { code, ...output }
}

const files = { 'V1__log.sql': createLog, 'V2__note.sql': note(`\${a} \${b}`) }

test('takes a database through its migrations', async () => {
  const flags = ['--locations', scratchFolder(files), '--placeholders.a', '1', '--placeholders.b=2']
  expect(await tusq(['validate', ...flags])).toMatchObject({ code: 1, out: '' })
  expect(await tusq(['migrate', '--target', '1', ...flags])).toEqual({
    code: 0,
    out: 'Applied 1 migration. The database is at version 1.\n',
    err: expect.stringContaining('Applying V1__log.sql'),
  })
  expect((await tusq(['info', ...flags])).out).toMatch(
    /^1 +log +SQL +[\d: -]{19} +applied\n2 +note +SQL +pending/m,
  )
  expect(JSON.parse((await tusq([...flags, '--json', 'migrate'])).out)).toMatchObject({
    success: true,
    applied: [{ script: 'V2__note.sql' }],
  })
  expect(await notes(t.db)).toEqual(['1 2'])
  expect((await tusq(['validate', ...flags])).code).toBe(0)
  expect((await tusq(['repair', ...flags])).out).toBe('Nothing to repair.\n')
  expect((await tusq(['clean', ...flags])).code).toBe(1)
  expect((await tusq(['clean', '--clean-disabled=false'])).code).toBe(0)
  expect((await tusq(['baseline', '--baseline-version', '7'])).out).toContain('7')
})

test("takes Flyway's flags, variables and URLs, and a flag wins", async () => {
  const { host, pathname, username, password } = new URL(t.url)
  await t.db.exec(sql`create schema app`)
  const environment = {
    DATABASE_URL: 'not used',
    FLYWAY_URL: `jdbc:postgresql://${host}${pathname}?currentSchema=app&tcpKeepAlive=true`,
    FLYWAY_USER: username,
    FLYWAY_PASSWORD: password,
    FLYWAY_LOCATIONS: `filesystem:${scratchFolder(files)}`,
    FLYWAY_PLACEHOLDERS_A: 'variable',
    FLYWAY_PLACEHOLDERS_B: 'variable',
    FLYWAY_GROUP: 'true',
  }
  const { code, err } = await tusq(
    ['-outOfOrder=true', '-placeholders.b=flag', 'migrate'],
    environment,
  )
  expect([code, err]).toEqual([0, expect.stringMatching(/FLYWAY_GROUP.*\n.*tcpKeepAlive/)])
  const settings = { search_path: 'app' }
  expect(await t.db.transaction(notes, { settings })).toEqual(['variable flag'])
})

test('a failure in JSON names the file and the line', async () => {
  const folder = scratchFolder({ 'V1__bad.sql': '\nselect nope' })
  const { code, out } = await tusq(['migrate', '--json', `--locations=${folder}`])
  const error = { name: 'MigrationError', file: path.join(folder, 'V1__bad.sql'), line: 2 }
  expect([code, JSON.parse(out)]).toMatchObject([1, { success: false, error }])
})

test.each([
  [[], /Name a command/],
  [['migrat'], /"migrat" is not a command/],
  [['migrate', '-group=true'], /-group is not a flag/],
  [['migrate', '--out', 'x'], /does not take --out/],
  [['migrate', '--locations', '--json=false'], /--locations needs a value/],
  [['migrate', '-outOfOrder=yes'], /true or false/],
  [['migrate', 'sql'], /only flags/],
  [['check'], /one file/],
])('refuses %j', async (args, message) => {
  expect(await tusq(args)).toEqual({ code: 2, out: '', err: expect.stringMatching(message) })
})

test('a wrong address creates no database, and shows no password', async () => {
  for (const url of [
    'mysql://a:secret@b/c',
    'localhost:5432/db',
    'host=a password=secret',
    'src',
  ]) {
    const { code, err } = await tusq(['migrate', '--url', url])
    expect([code, err.includes('secret')]).toEqual([1, false])
  }
  expect((await tusq(['pull', '--url', 'no-such-folder'])).err).toContain('no PGlite database')
  expect(existsSync('no-such-folder')).toBe(false)
  expect((await tusq(['info'], {})).err).toContain('DATABASE_URL')
})

test('has a version, and help for every flag', async () => {
  expect((await tusq(['--version'])).out).toBe(`${manifest.version}\n`)
  const { out } = await tusq(['migrate', '--help'])
  for (const flag of MIGRATION_FLAGS)
    expect(out).toContain(`--${snakeCase(flag).replaceAll('_', '-')}`)
})

test('pulls models, and checks TypeScript and JavaScript modules for drift', async () => {
  await t.db.exec(sql.unsafe(createLog))
  const folder = scratchFolder({
    'index.ts': `export * as models from './db/models.js'\nexport enum Unused { A }`,
    'plain.js': `
      import { column, Model, pg } from 'tusq'
      export default class extends Model('log') { note = column(pg.text).nullable() }`,
    'empty.ts': 'export const a: number = 1',
  })
  const file = path.join(folder, 'db/models.ts')
  await tusq(['pull', '--out', file])
  expect(readFileSync(file, 'utf8')).toBe((await tusq(['pull'])).out)
  for (const name of ['db/models.ts', 'index.ts', 'plain.js']) {
    const result = await tusq(['check', path.join(folder, name)])
    expect(result).toEqual({ code: 0, out: 'The database matches 1 model.\n', err: '' })
  }
  expect((await tusq(['check', path.join(folder, 'empty.ts')])).err).toContain('exports no models')

  await t.db.exec(sql`alter table log drop note`)
  const { code, stdout } = await runNode(
    ['--import=tsx', 'src/cli/main.ts', 'check', file, '--json'],
    { DATABASE_URL: t.url },
  )
  expect([code, JSON.parse(stdout).differences]).toMatchObject([1, [{ problem: 'missing column' }]])
})

test('a PGlite directory keeps what was migrated', async () => {
  const folder = scratchFolder({ 'sql/V1__log.sql': createLog })
  const environment = { DATABASE_URL: path.join(folder, 'data/main') }
  expect((await tusq(['migrate', '--locations', path.join(folder, 'sql')], environment)).code).toBe(
    0,
  )
  const { out } = await tusq(['pull'], environment)
  expect(out.match(/class \w+/g)).toEqual(['class Log'])
})

test("shows a file's notices, and on request the server's detail", async () => {
  const flags = [
    'migrate',
    '--locations',
    scratchFolder({
      'V1__a.sql': `begin; do $$ begin raise warning 'skipped 5'; end $$; commit; select 1`,
      'V2__b.sql':
        'create table p as select 77 as i from generate_series(1, 2); alter table p add unique (i)',
    }),
  ]
  const { err } = await tusq(flags)
  expect(err.match(/^(WARNING|NOTICE).*/gm)).toEqual(['WARNING: skipped 5'])
  expect(err).toContain('add --show-values')
  expect(err).not.toContain('(77)')
  expect((await tusq([...flags, '--show-values'])).err).toContain('(i)=(77) is duplicated')
})

test.each(['undefined', 'file:./dev', 'h:5432'])(
  'does not make a database of the URL %s',
  async url => {
    const { code, err } = await tusq(['migrate', '--url', url])
    expect([code, err]).toEqual([1, expect.stringContaining('must start with')])
  },
)

test('info makes no PGlite directory', async () => {
  const folder = scratchFolder({ 'V1__log.sql': createLog })
  const directory = path.join(folder, 'typo')
  const { out, err } = await tusq(['info', '--url', directory, '--locations', folder])
  expect([out, err]).toEqual([
    expect.stringContaining('pending'),
    expect.stringContaining('no PGlite'),
  ])
  expect(existsSync(directory)).toBe(false)
})
