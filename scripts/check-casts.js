// Fails when src has a cast outside the files that docs/architecture.md names for them.
import { readdirSync, readFileSync } from 'node:fs'
import path from 'node:path'
import ts from 'typescript-5'

const [root = 'src', page = 'docs/architecture.md'] = process.argv.slice(2)

const section =
  readFileSync(page, 'utf8')
    .split(/^#+ /m)
    .find(text => text.startsWith('Casts\n')) ?? ''
const named = new Set(Array.from(section.matchAll(/`([\w/-]+\.ts)`/g), ([, file]) => file))

function fail(message) {
  console.error(message)
  process.exitCode = 1
}

function isCast(node) {
  if (ts.isAssertionExpression(node)) return !ts.isConstTypeReference(node.type)
  return ts.isNonNullExpression(node)
}

function hasCast(node) {
  return isCast(node) || Boolean(ts.forEachChild(node, hasCast))
}

for (const entry of readdirSync(root, { recursive: true })) {
  if (!entry.endsWith('.ts')) continue
  const file = entry.replaceAll(path.sep, '/')
  const text = readFileSync(path.join(root, entry), 'utf8')
  if (!hasCast(ts.createSourceFile(file, text, ts.ScriptTarget.Latest))) continue
  if (!named.delete(file))
    fail(`${file} has a cast. Use a better type, or name the file in ${page}.`)
}
for (const file of named) fail(`${page} names ${file}, which has no cast.`)
