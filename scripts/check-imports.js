// Fails when a file in src imports against the architecture (docs/architecture.md).
import { readdirSync, readFileSync } from 'node:fs'
import path from 'node:path'

const buildsOn = {
  common: [],
  types: ['common'],
  ast: ['types'],
  expr: ['ast'],
  model: ['expr'],
  render: ['ast'],
  dsl: ['model', 'render'],
  driver: ['model', 'render'],
  schema: ['dsl', 'driver'],
  migrate: ['dsl', 'driver'],
  testing: ['schema', 'migrate'],
  cli: ['schema', 'migrate'],
}
const mayImportPackages = /^(driver\/adapters\/\w+|schema|migrate|testing|cli)\//
const importPattern = /^(?:import|export)( type)?\b(?:[^'"=]*? from)? '([^']+)'/gm

function reaches(from, to) {
  return from === to || (buildsOn[from] ?? []).some(layer => reaches(layer, to))
}

function layerOf(file) {
  return file.includes('/') ? file.split('/')[0] : undefined
}

function problemWith(file, specifier, isTypeOnly) {
  if (!specifier.startsWith('.')) {
    const isAllowed = isTypeOnly || mayImportPackages.test(file)
    return isAllowed ? undefined : 'this layer must run in a browser, with no dependency'
  }
  const target = path.posix.join(path.posix.dirname(file), specifier)
  // The command hands the whole package to the models that it loads.
  if (target === 'index.js' && file === 'cli/load-models.ts') return undefined
  if (target === 'index.js') return 'import the module itself, not the entry point'
  if (['index.ts', 'inferred/index.ts'].includes(file) && isTypeOnly) return undefined
  const from = file === 'index.ts' ? 'dsl' : layerOf(file)
  const to = layerOf(target)
  if (reaches(from, to)) return undefined
  return `${from} does not build on ${to}`
}

const root = process.argv[2] ?? 'src'
for (const entry of readdirSync(root, { recursive: true })) {
  if (!entry.endsWith('.ts')) continue
  const file = entry.replaceAll(path.sep, '/')
  const source = readFileSync(path.join(root, entry), 'utf8')
  for (const [, typeKeyword, specifier] of source.matchAll(importPattern)) {
    const problem = problemWith(file, specifier, typeKeyword !== undefined)
    if (problem) {
      console.error(`${file} imports ${specifier}: ${problem}`)
      process.exitCode = 1
    }
  }
}
