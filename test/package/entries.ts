// Every entry must load in every way. A new one in package.json is checked without a word here.
import assert from 'node:assert/strict'
import { manifest, runProgram } from './project.js'

/** With it, Node cannot require an ES module, and so takes the CommonJS form as Jest does. */
export const ONLY_COMMONJS = '--no-experimental-require-module'

const subpaths = Object.keys(manifest.exports).filter(subpath => subpath !== './package.json')

export const entryNames = subpaths.map(subpath => subpath.replace('.', 'tusq'))

function checkField(field: string, actual: unknown, expected: unknown): void {
  // As text, because the order of conditions decides.
  const text = JSON.stringify(expected, null, 2)
  assert.ok(JSON.stringify(actual, null, 2) === text, `In package.json, ${field} must be:\n${text}`)
}

export function checkManifest(): void {
  for (const subpath of subpaths) {
    const module: string = manifest.exports[subpath].default
    const types = module.replace(/js$/, 'd.ts')
    const required = {
      types: module.replace(/js$/, 'd.cts'),
      'module-sync': module,
      module,
      default: module.replace('dist/', 'dist/commonjs/'),
    }
    const conditions = { require: required, types, default: module }
    checkField(`exports["${subpath}"]`, manifest.exports[subpath], conditions)
    if (subpath === '.') continue
    const name = subpath.replace('./', '')
    checkField(`typesVersions["*"]["${name}"]`, manifest.typesVersions['*'][name], [types])
  }
}

const LOAD_BOTH_WAYS = `
  import assert from 'node:assert/strict'
  import { createRequire } from 'node:module'
  const require = createRequire(import.meta.url)
  const entries = []
  for (const name of ${JSON.stringify(entryNames)}) entries.push([await import(name), require(name)])`

export async function checkOneCopy(project: string): Promise<void> {
  const program = `${LOAD_BOTH_WAYS}
    for (const [imported, required] of entries) assert.equal(required, imported)`
  await runProgram(project, 'one-copy.mjs', program)
}

export async function checkTwoCopies(project: string, url: string): Promise<void> {
  const program = `${LOAD_BOTH_WAYS}
    for (const [imported, required] of entries) {
      assert.deepEqual(Object.keys(required).sort(), Object.keys(imported))
    }
    const [imported, required] = entries[0]
    assert.notEqual(required.sql, imported.sql)

    for (const [{ sql, pg, QueryError }, { connect }] of [
      [imported, require('tusq/postgres')],
      [required, await import('tusq/postgres')],
    ]) {
      const db = connect('${url}')
      assert.deepEqual(await db.one(sql\`select 1 as n\`.rows({ n: pg.int4 })), { n: 1 })
      await assert.rejects(db.exec(sql\`select 1 / 0\`), error => error instanceof QueryError)
      await db.close()
    }`
  await runProgram(project, 'two-copies.mjs', program, ONLY_COMMONJS)
}
