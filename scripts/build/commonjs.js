// What `require` gets where it cannot load an ES module, as in Jest. Node itself and the bundlers
// take the ES modules for `require` too, so that a program has one copy of tusq.
import { build, transform } from 'esbuild'
import { commonJsPath, specifierOf } from './entries.js'

/** `postgres` is published only as an ES module, so it is converted too. */
const POSTGRES = './dist/commonjs/postgres.js'

/** PGlite calls `import()`, so it is loaded by Node itself, and not by Jest in its place. */
const PGLITE = './dist/commonjs/pglite.js'
const PGLITE_LOADER = `const nodeProcess = require('node:vm').runInThisContext('process')
const nodeRequire = nodeProcess.getBuiltinModule('node:module').createRequire(__filename)
module.exports = nodeRequire('@electric-sql/pglite')
`

const AS_COMMONJS = {
  format: 'cjs',
  platform: 'node',
  target: 'es2022',
  // Jest runs `import()` only behind a flag of Node's.
  supported: { 'dynamic-import': false },
}

async function convert([module, code]) {
  const file = commonJsPath(module)
  const source = code
    .replaceAll('from "postgres"', `from "${specifierOf(POSTGRES, file)}"`)
    .replaceAll('import("@electric-sql/pglite")', `import("${specifierOf(PGLITE, file)}")`)
    .replaceAll('import.meta.url', 'require("node:url").pathToFileURL(__filename).href')
  return [file, (await transform(source, AS_COMMONJS)).code]
}

async function convertPostgres() {
  const options = { ...AS_COMMONJS, entryPoints: ['postgres'], bundle: true, write: false }
  const { outputFiles } = await build(options)
  return [POSTGRES, outputFiles[0].text]
}

/** Both forms share their declarations, so a model from one kind of module fits the other. */
function declarations(entry, entries) {
  const from = module => `'${specifierOf(module, entry.commonJsTypes)}'`
  const inferred = entries.find(({ subpath }) => subpath === './inferred')
  const lines = [
    '// @ts-ignore: `module: node16` does not know that an ES module can be required.',
    `export * from ${from(entry.module)}`,
  ]
  // As in src/index.ts: the compiler finds the names of inferred types only in a loaded entry.
  if (entry.subpath === '.') {
    lines.push(`export type {} from ${from(inferred.module.replace(/\.js$/, '.cjs'))}`)
  }
  return [entry.commonJsTypes, `${lines.join('\n')}\n`]
}

/** The CommonJS form of all `modules` but the command, by path. */
export async function commonJsFiles(modules, entries, command) {
  return [
    ['./dist/commonjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n'],
    [PGLITE, PGLITE_LOADER],
    await convertPostgres(),
    ...(await Promise.all(modules.filter(([file]) => file !== command).map(convert))),
    ...entries.map(entry => declarations(entry, entries)),
  ]
}
