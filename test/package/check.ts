// Installs the package into empty projects outside the checkout, and uses it as a user would.
// It needs the registry, so it is not part of `npm test`: run `npm run test:package`.
import assert from 'node:assert/strict'
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { after, before, describe, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { build, transform } from 'esbuild'
import { blocksOf } from '../docs/markdown.js'
import { checkProgram, checkSurface } from '../release/program.js'
import { versions } from '../release/releases.js'
import { compileWith, run, withEmptyDatabase } from './tools.js'

const root = process.cwd()
const scratch = mkdtempSync(path.join(tmpdir(), 'tusq-package-'))
const { version, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'))
const pinned = (name: string) => `${name}@${devDependencies[name]}`
const readmeBlocks = blocksOf(readFileSync('README.md', 'utf8'))
const example = readmeBlocks.find(block => block.language === 'ts')?.code ?? ''

function install(project: string, ...packages: string[]): Promise<string> {
  return run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages)
}

async function pack(): Promise<string> {
  await run(root, 'npm', 'pack', '--pack-destination', scratch)
  return path.join(scratch, `tusq-${version}.tgz`)
}

/** A repository of the working tree, so that changes need not be committed to be checked. */
async function gitUrl(): Promise<string> {
  const copy = path.join(scratch, 'repository')
  const files = await run(root, 'git', 'ls-files', '--cached', '--others', '--exclude-standard')
  for (const file of files.trim().split('\n')) {
    if (existsSync(file)) cpSync(file, path.join(copy, file))
  }
  await run(copy, 'git', 'init')
  await run(copy, 'git', 'add', '.')
  await run(copy, 'git', '-c', 'user.name=ci', '-c', 'user.email=ci@localhost', 'commit', '-m.')
  return `git+${pathToFileURL(copy)}`
}

async function runProgram(project: string, name: string, source: string): Promise<string> {
  await writeFile(path.join(project, name), source)
  return await run(project, process.execPath, name)
}

async function asCommonJs(source: string): Promise<string> {
  const [imports, body] = source.split(/(?<=^import .*\n)\n/m)
  return (await transform(`${imports}(async () => {${body}})()`, { format: 'cjs' })).code
}

/** The tests that hold for any way of installing. */
function useProject(name: string, source: () => Promise<string>): string {
  const project = path.join(scratch, name)
  const tusq = (...args: string[]) => run(project, 'npx', '--no', '--', 'tusq', ...args)

  before(async () => {
    mkdirSync(path.join(project, 'migrations'), { recursive: true })
    await writeFile(path.join(project, 'package.json'), '{ "type": "module" }')
    await install(project, await source())
  })

  test('needs no PGlite, and says what to install for it', async () => {
    const program = `
      import { sql } from 'tusq'
      import { connect } from 'tusq/pglite'
      for (const entry of ['postgres', 'schema', 'migrate', 'testing']) await import('tusq/' + entry)
      await connect().exec(sql\`select 1\`).catch(error => console.log(error.message))`
    assert.match(await runProgram(project, 'bare.js', program), /npm install @electric-sql\/pglite/)
    await install(project, pinned('@electric-sql/pglite'))
  })

  test("runs the README's example, by import and by require", async () => {
    const outputs = await Promise.all([
      runProgram(project, 'example.mjs', example),
      runProgram(project, 'example.cjs', await asCommonJs(example)),
    ])
    for (const output of outputs) assert.match(output, /^SELECT .*\n\[ { id: 1, title: 'Emma' } ]/)
  })

  test('has the tusq command', async () => {
    await writeFile(path.join(project, 'migrations/V1__tag.sql'), 'create table tag (name text)')
    assert.equal(await tusq('--version'), `${version}\n`)
    assert.match(await tusq('migrate', '--url', 'data', '--json'), /V1__tag\.sql/)
    await tusq('pull', '--url', 'data', '--out', 'models.ts')
    assert.match(await tusq('check', 'models.ts', '--url', 'data'), /match/)
  })
  return project
}

async function compile(project: string, files: string[], options: object): Promise<void> {
  const compilerOptions = { strict: true, declaration: true, target: 'ES2022', ...options }
  const config = { compilerOptions: { ...compilerOptions, outDir: 'out', rootDir: '.' }, files }
  await writeFile(path.join(project, 'tsconfig.json'), JSON.stringify(config))
  for (const compiler of ['typescript', 'typescript-5']) {
    await compileWith(compiler, project)
    const emitted = readFileSync(path.join(project, 'out/exports.d.ts'), 'utf8')
    assert.doesNotMatch(emitted, /\bany\b|node_modules/)
  }
}

after(() => rmSync(scratch, { recursive: true, force: true }))

describe('from npm pack', () => {
  const tarball = pack()
  const project = useProject('packed', () => tarball)

  test('passes publint and arethetypeswrong', async () => {
    await run(root, 'npx', 'publint', '--strict', await tarball)
    await run(root, 'npx', 'attw', await tarball, '--profile', 'esm-only', '--no-definitely-typed')
  })

  test('has declarations that compile, also into those of a library', async () => {
    cpSync('test/package/consumer', project, { recursive: true })
    const library = ['pagila-models.ts', 'pagila-queries.ts']
    for (const file of library) cpSync(`test/dsl/${file}`, path.join(project, file))
    await compile(project, ['exports.ts'], { module: 'preserve', types: [] })
    await install(project, pinned('@types/node'))
    const options = { module: 'nodenext', lib: ['ES2022'], types: ['node'] }
    await compile(project, ['exports.ts', 'server.ts', ...library], options)
  })

  for (const release of versions) {
    test(`has every export, method and option of ${release}`, () => checkSurface(project, release))

    test(`compiles and runs the program of ${release}`, async () => {
      await install(project, pinned('@types/node'), pinned('@electric-sql/pglite'))
      await withEmptyDatabase(url => checkProgram(project, release, url))
    })
  }

  test('bundles for a browser', async () => {
    const contents =
      "export * from 'tusq'; export * from 'tusq/pglite'; export * from 'tusq/migrate'"
    const { metafile } = await build({
      stdin: { contents, resolveDir: project },
      bundle: true,
      platform: 'browser',
      format: 'esm',
      // PGlite's own code asks for this when it finds itself on Node.
      external: ['node:module'],
      metafile: true,
      write: false,
    })
    const ours = Object.entries(metafile.inputs).filter(([file]) => file.includes('/tusq/dist/'))
    const imported = ours.flatMap(([, { imports }]) => imports.map(entry => entry.path))
    const foreign = imported.filter(file => !file.includes('/tusq/dist/'))
    assert.match(foreign.join(), /^[^,]*@electric-sql\/pglite[^,]*$/)
  })
})

describe('from a git URL', () => {
  useProject('cloned', gitUrl)
})
