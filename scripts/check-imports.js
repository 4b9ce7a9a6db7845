// Fails when a file in src imports against the architecture (docs/architecture.md), or in a circle.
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
  validate: ['model', 'render'],
  schema: ['dsl', 'driver'],
  migrate: ['schema'],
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

function targetOf(file, specifier) {
  return path.posix.join(path.posix.dirname(file), specifier).replace(/\.js$/, '.ts')
}

function problemWith(file, specifier, isTypeOnly) {
  if (!specifier.startsWith('.')) {
    const isAllowed = isTypeOnly || mayImportPackages.test(file)
    return isAllowed ? undefined : 'this layer must run in a browser, with no dependency'
  }
  const target = targetOf(file, specifier)
  // The command hands the whole package to the models that it loads.
  if (target === 'index.ts' && file === 'cli/load-models.ts') return undefined
  if (target === 'index.ts') return 'import the module itself, not the entry point'
  if (['index.ts', 'inferred/index.ts'].includes(file) && isTypeOnly) return undefined
  // It reads a table as DDL does, and loads nothing of the driver.
  if (file === 'index.ts' && target === 'schema/describe.ts') return undefined
  const from = file === 'index.ts' ? 'dsl' : layerOf(file)
  const to = layerOf(target)
  if (reaches(from, to)) return undefined
  return `${from} does not build on ${to}`
}

function fail(message) {
  console.error(message)
  process.exitCode = 1
}

/** What each file loads. An import of types alone loads nothing, so its order cannot matter. */
const loads = new Map()

const root = process.argv[2] ?? 'src'
for (const entry of readdirSync(root, { recursive: true }).sort()) {
  if (!entry.endsWith('.ts')) continue
  const file = entry.replaceAll(path.sep, '/')
  const source = readFileSync(path.join(root, entry), 'utf8')
  loads.set(file, [])
  for (const [, typeKeyword, specifier] of source.matchAll(importPattern)) {
    const problem = problemWith(file, specifier, typeKeyword !== undefined)
    if (problem) fail(`${file} imports ${specifier}: ${problem}`)
    if (!typeKeyword && specifier.startsWith('.')) loads.get(file).push(targetOf(file, specifier))
  }
}

const visited = new Set()

function findCircles(file, trail) {
  if (trail.includes(file)) {
    fail(`These files load each other: ${[...trail.slice(trail.indexOf(file)), file].join(' -> ')}`)
  } else if (!visited.has(file)) {
    visited.add(file)
    for (const next of loads.get(file) ?? []) findCircles(next, [...trail, file])
  }
}

for (const file of loads.keys()) findCircles(file, [])
