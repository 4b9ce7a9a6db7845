// Builds dist: the ES modules and their declarations, and from those the CommonJS form.
import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { commonJsFiles } from './build/commonjs.js'
import { entriesOf } from './build/entries.js'
import { moduleFiles } from './build/modules.js'

const manifest = JSON.parse(readFileSync('package.json', 'utf8'))
const entries = entriesOf(manifest)

rmSync('dist', { recursive: true, force: true })

// By path, because TypeScript 5 is installed too and also claims the name `tsc`.
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
  stdio: 'inherit',
})

const modules = await moduleFiles([...entries.map(entry => entry.module), manifest.bin.tusq])
const commonJs = await commonJsFiles(modules, entries, manifest.bin.tusq)
for (const [file, text] of [...modules, ...commonJs]) {
  mkdirSync(path.dirname(file), { recursive: true })
  writeFileSync(file, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 })
}
