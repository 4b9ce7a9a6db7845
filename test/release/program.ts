// Checks a release's programs against the tusq that a project has installed.
import assert from 'node:assert/strict'
import { cpSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { compileWith, run } from '../package/tools.js'
import { readRecord, recordPath } from './releases.js'
import { SURFACE_FILE, Surface } from './surface.js'

export function checkSurface(project: string, version: string): void {
  const recorded = readRecord(version, SURFACE_FILE).trimEnd().split('\n')
  const missing = new Surface(project).missing(recorded)
  assert.ok(missing.length === 0, `${version} had these, so they must stay:\n${missing.join('\n')}`)
}

/** Compiles all of the release's code, and runs its program on the empty database at `url`. */
export async function checkProgram(project: string, version: string, url: string): Promise<void> {
  const folder = path.join(project, version)
  cpSync(recordPath(version), folder, { recursive: true })
  const compilerOptions = {
    strict: true,
    declaration: true,
    // The package's own declarations are checked in full elsewhere, and PGlite's do not pass.
    skipLibCheck: true,
    target: 'ES2022',
    module: 'nodenext',
    types: ['node'],
    rootDir: '.',
    outDir: 'out',
  }
  writeFileSync(path.join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
  const compileAndRun = async () => {
    await compileWith('typescript', folder)
    assert.equal(await run(folder, process.execPath, 'out/program/main.js', url), 'Done\n')
  }
  await Promise.all([compileAndRun(), compileWith('typescript-5', folder, '--noEmit')])
}
