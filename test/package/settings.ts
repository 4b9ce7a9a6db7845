// Compiles programs under the settings that other projects have, and emits their declarations.
import assert from 'node:assert/strict'
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { entryNames } from './entries.js'
import { compileWith } from './tools.js'

interface Setup {
  /** The `type` of the project's package.json. */
  readonly type: 'module' | 'commonjs'
  readonly options: object
  readonly files: readonly string[]
  readonly compilers?: readonly string[]
}

const BORROWED = [
  'typing/same.ts',
  'typing/any-settings.ts',
  'typing/generic.ts',
  'typing/generic-calls.ts',
  'dsl/pagila-models.ts',
  'dsl/pagila-queries.ts',
]

const ANYWHERE = ['any-settings.ts', 'exports.ts', 'generic-calls.ts']
const ON_NODE = [...ANYWHERE, 'server.ts', 'entries.ts']

export const setups: Record<string, Setup> = {
  'bundler, the strictest flags and an old lib': {
    type: 'module',
    options: {
      module: 'preserve',
      target: 'ES2015',
      lib: ['ES2015', 'DOM'],
      types: [],
      exactOptionalPropertyTypes: true,
      noUncheckedIndexedAccess: true,
      noPropertyAccessFromIndexSignature: true,
      verbatimModuleSyntax: true,
      erasableSyntaxOnly: true,
    },
    files: ANYWHERE,
  },
  'nodenext, with both kinds of module': {
    type: 'module',
    options: { module: 'nodenext', lib: ['ES2022'] },
    files: [...ON_NODE, 'pagila-queries.ts', 'required.cts', 'imported.mts'],
  },
  'node16 from CommonJS, without strict': {
    type: 'commonjs',
    options: { module: 'node16', strict: false, lib: ['ES2020'], useDefineForClassFields: false },
    files: ON_NODE,
  },
  // TypeScript 7 no longer has node10.
  'node10, with only strictNullChecks': {
    type: 'commonjs',
    options: {
      module: 'commonjs',
      moduleResolution: 'node10',
      target: 'ES2017',
      lib: ['ES2017'],
      strict: false,
      strictNullChecks: true,
    },
    files: ON_NODE,
    compilers: ['typescript-5'],
  },
}

const REQUIRED = `import { column, Model, pg } from 'tusq'
  export class Tag extends Model('tag') { name = column(pg.text) }`
const IMPORTED = `import { sql } from 'tusq'
  import { Tag } from './required.cjs'
  export const named = sql.select(Tag).where(tag => tag.name.eq('a'))`

function writeProject(folder: string, { type, options, files }: Setup): void {
  cpSync('test/package/consumer', folder, { recursive: true })
  for (const file of BORROWED) cpSync(`test/${file}`, path.join(folder, path.basename(file)))
  const defaults = { strict: true, declaration: true, target: 'ES2022', types: ['node'] }
  const written = {
    'package.json': JSON.stringify({ type }),
    'tsconfig.json': JSON.stringify({
      compilerOptions: { ...defaults, ...options, rootDir: '.', removeComments: true },
      files,
    }),
    'entries.ts': entryNames.map((name, n) => `export * as entry${n} from '${name}'`).join('\n'),
    'required.cts': REQUIRED,
    'imported.mts': IMPORTED,
  }
  for (const [name, text] of Object.entries(written)) writeFileSync(path.join(folder, name), text)
}

/** Also checks the package's own declarations, as `skipLibCheck` is off. `folder` is new. */
export async function checkSetup(folder: string, setup: Setup): Promise<void> {
  writeProject(folder, setup)
  const { compilers = ['typescript', 'typescript-5'] } = setup
  await Promise.all(compilers.map(name => compileWith(name, folder, '--outDir', name)))

  const output = compilers.flatMap(name =>
    readdirSync(path.join(folder, name)).map(file => path.join(folder, name, file)),
  )
  for (const file of output.filter(name => /\.d\.[cm]?ts$/.test(name))) {
    // The compiler itself gives a mixin's constructor these parameters.
    const declared = readFileSync(file, 'utf8').replaceAll('...args: any[]', '')
    assert.doesNotMatch(declared, /\bany\b|node_modules/, `${file} has lost a type.`)
  }
}
