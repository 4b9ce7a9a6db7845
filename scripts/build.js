import { execFileSync } from 'node:child_process'
import { readFileSync, rmSync } from 'node:fs'
import { buildSync } from 'esbuild'

const { exports, bin } = JSON.parse(readFileSync('package.json', 'utf8'))
const targets = [...Object.values(exports).flatMap(entry => entry.default ?? []), bin.tusq]

rmSync('dist', { recursive: true, force: true })

// The declarations. By path, because TypeScript 5 is installed too and also claims the name `tsc`.
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
  stdio: 'inherit',
})

// The code. Node imports a few shared chunks in under half the time that it needs for each file.
buildSync({
  entryPoints: targets.map(target => target.replace('./dist', 'src').replace(/js$/, 'ts')),
  outdir: 'dist',
  chunkNames: 'chunks/[hash]',
  bundle: true,
  splitting: true,
  packages: 'external',
  format: 'esm',
  platform: 'neutral',
  target: 'es2022',
})
