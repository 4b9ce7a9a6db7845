import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { type Library, programFor } from './programs.js'

export const COMPILERS = { 'TypeScript 7': 'typescript', 'TypeScript 5.9': 'typescript-5' }

const root = path.resolve(import.meta.dirname, '../..')

/** How many types a compiler instantiates for the library's program. The program must compile. */
export function countInstantiations(library: Library, compiler: string): number {
  const folder = path.join(root, 'bench/.generated')
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'ES2022',
    module: 'NodeNext',
    types: [],
    paths: { tusq: [path.join(root, 'dist/index.d.ts')] },
  }
  mkdirSync(folder, { recursive: true })
  writeFileSync(path.join(folder, 'program.ts'), programFor(library))
  writeFileSync(
    path.join(folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, files: ['program.ts'] }),
  )

  const tsc = path.join(root, 'node_modules', compiler, 'bin/tsc')
  const report = execFileSync(process.execPath, [tsc, '-p', folder, '--extendedDiagnostics'], {
    encoding: 'utf8',
  })
  return Number(/Instantiations: +(\d+)/.exec(report)?.[1])
}
