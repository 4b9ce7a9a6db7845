// Writes api-report.txt from the built declarations: what each entry exports, and every declaration
// that those reach. With --check, it fails if the file is out of date.
import { readFileSync, writeFileSync } from 'node:fs'
import ts from 'typescript-5'

const REPORT = 'api-report.txt'

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'))
const entries = Object.entries(exports).filter(([, target]) => target.types)
const program = ts.createProgram(
  entries.map(([, target]) => target.types),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, strict: true },
)
const checker = program.getTypeChecker()
const printer = ts.createPrinter({ removeComments: true })

function resolve(symbol) {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
}

function isNamespace(symbol) {
  return Boolean(symbol.flags & ts.SymbolFlags.ValueModule)
}

/** The symbol's declarations at the top level of our own files. */
function declarationsOf(symbol) {
  return (symbol.declarations ?? [])
    .map(node => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter(node => node.parent && ts.isSourceFile(node.parent))
    .filter(node => !node.parent.fileName.includes('node_modules/'))
}

const reached = new Set()

function reach(symbol) {
  const declarations = declarationsOf(symbol)
  if (reached.has(symbol) || declarations.length === 0) return
  reached.add(symbol)
  const visit = node => {
    const used = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
    if (used) reach(resolve(used))
    ts.forEachChild(node, visit)
  }
  declarations.forEach(visit)
}

const exported = new Set()

function exportedNames(module, prefix = '') {
  return checker.getExportsOfModule(module).flatMap(alias => {
    const symbol = resolve(alias)
    if (isNamespace(symbol)) return exportedNames(symbol, `${alias.name}.`)
    exported.add(symbol)
    reach(symbol)
    const isTypeOnly = alias.declarations.some(ts.isTypeOnlyExportDeclaration)
    const isValue = symbol.flags & ts.SymbolFlags.Value && !isTypeOnly
    return `${isValue ? '' : 'type '}${prefix}${alias.name}`
  })
}

function textOf(symbol) {
  const print = node => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
  // Without the paths and the modifiers, so that moving a declaration changes nothing here.
  return declarationsOf(symbol)
    .map(node => print(node).replace(/^(?:export |declare )+|import\("[^"]*"\)\./g, ''))
    .join('\n')
}

/** A user's declarations may have to name it. A local alias is written out, unless it has no end. */
function mustBeExported(symbol) {
  if (symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)) return true
  if (!(symbol.flags & ts.SymbolFlags.TypeAlias)) return false
  const isLocal = !(ts.getCombinedModifierFlags(symbol.declarations[0]) & ts.ModifierFlags.Export)
  return !isLocal || new RegExp(`=.*\\b${symbol.name}<`, 's').test(textOf(symbol))
}

function fail(message) {
  console.error(message)
  process.exitCode = 1
}

const sections = entries.map(([name, { types }]) => {
  const names = exportedNames(checker.getSymbolAtLocation(program.getSourceFile(types)))
  return `# ${name.replace('.', 'tusq')}\n\n${names.sort().join('\n')}`
})
const declarations = [...reached].map(symbol => [symbol.name, textOf(symbol)]).sort()
sections.push('# Declarations', ...declarations.map(([, text]) => text))
const report = `${sections.join('\n\n')}\n`

for (const symbol of reached) {
  const file = declarationsOf(symbol)[0].parent.fileName
  if (mustBeExported(symbol) && !exported.has(symbol)) {
    fail(`${symbol.name} of ${file} is public, so export it from an entry or from src/inferred.`)
  }
  if (/(?<!typeof |\w)any(?![\w:<])/.test(textOf(symbol))) fail(`${symbol.name} has an any in it.`)
}
if (!process.argv.includes('--check')) writeFileSync(REPORT, report)
else if (readFileSync(REPORT, 'utf8') !== report) {
  fail(`The public API has changed. If that is meant, run npm run api and commit ${REPORT}.`)
}
