// Records a release by running it: npm run record -- <its built checkout>. See CONTRIBUTING.md.
import assert from 'node:assert/strict'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import path from 'node:path'
import { run, withEmptyDatabase } from '../../package/tools.js'
import { checkProgram, checkSurface } from '../program.js'
import { checksums, recordPath, sealPath } from '../releases.js'

const checkout = path.resolve(process.argv[2] ?? '.')
const { version } = JSON.parse(readFileSync(path.join(checkout, 'package.json'), 'utf8'))
assert.ok(!existsSync(sealPath(version)), `${version} is recorded already, and never changes.`)
assert.ok(existsSync(recordPath(version)), `Write the programs of ${recordPath(version)} first.`)

// A project in which `tusq` is the release, and the other packages are those of this checkout.
const project = mkdtempSync(path.resolve('test/.scratch-'))
try {
  mkdirSync(path.join(project, 'node_modules'))
  symlinkSync(checkout, path.join(project, 'node_modules/tusq'))
  writeFileSync(path.join(project, 'package.json'), '{ "type": "module" }')
  writeFileSync(
    path.join(project, 'tsconfig.json'),
    '{ "compilerOptions": { "target": "ES2022" } }',
  )
  cpSync('test/release', path.join(project, 'test/release'), { recursive: true })

  const writer = ['--import', 'tsx', 'test/release/record/write.ts', version]
  await withEmptyDatabase(url => run(project, process.execPath, ...writer, url))
  const written = path.join(project, 'test/release', version, 'recorded')
  cpSync(written, recordPath(version, 'recorded'), { recursive: true })

  checkSurface(project, version)
  await withEmptyDatabase(url => checkProgram(project, version, url))
  writeFileSync(sealPath(version), checksums(version))
  console.log(`Recorded and sealed ${version}.`)
} finally {
  rmSync(project, { recursive: true, force: true })
}
