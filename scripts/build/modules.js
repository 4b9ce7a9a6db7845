// The ES modules. They are a few shared chunks, which Node imports in under half the time that it
// needs for a file per module, and yet a user's bundler can drop each declaration by itself.
import { readFileSync } from 'node:fs'
import path from 'node:path'
import { build } from 'esbuild'
import ts from 'typescript-5'
import { specifierOf } from './entries.js'

/** The layers that `fn` and `pg` are made of, or that a query uses. */
const CORE = /^\.\/src\/(common|types|ast|expr|model|render|dsl)\//

const fromRoot = file => `./${path.relative('.', file).replaceAll(path.sep, '/')}`
const sourceOf = module => module.replace('./dist/', './src/').replace(/\.js$/, '.ts')

/** The modules that are used as a whole: `fn`, `pg`, and the main entry in the command. */
function namespaces() {
  const found = readFileSync('src/index.ts', 'utf8').matchAll(/^export \* as \w+ from '\.(.*)'/gm)
  return ['./dist/index.js', ...[...found].map(([, file]) => `./dist${file}`)]
}

/** Inside a chunk, a namespace would become an object that holds on to all of its members. */
function keepAsModules(modules) {
  const resolve = ({ path: specifier, resolveDir, importer, kind }) => {
    if (kind === 'entry-point' || CORE.test(fromRoot(importer))) return undefined
    const module = fromRoot(path.resolve(resolveDir, specifier)).replace('./src/', './dist/')
    return modules.includes(module) ? { path: module, external: true } : undefined
  }
  return { name: 'namespaces', setup: builder => builder.onResolve({ filter: /^\./ }, resolve) }
}

/** Whether a bundler has to assume that evaluating this does something. */
function seemsToAct(node) {
  if (ts.isFunctionLike(node) || ts.isClassLike(node)) return false
  return (
    ts.isCallLikeExpression(node) ||
    ts.isAccessExpression(node) ||
    ts.isSpreadAssignment(node) ||
    ts.isSpreadElement(node) ||
    ts.isTemplateExpression(node) ||
    ts.isBinaryExpression(node) ||
    ts.isComputedPropertyName(node) ||
    Boolean(ts.forEachChild(node, seemsToAct))
  )
}

/** Tells bundlers what holds for all of src: no variable at the top level has a side effect. */
function withPureVariables(code) {
  const values = ts
    .createSourceFile('module.js', code, ts.ScriptTarget.Latest, true)
    .statements.filter(ts.isVariableStatement)
    .flatMap(statement => statement.declarationList.declarations)
    .flatMap(declaration => declaration.initializer ?? [])
    .filter(seemsToAct)
  let marked = ''
  let position = 0
  for (const value of values) {
    marked += `${code.slice(position, value.pos)} /* @__PURE__ */ (() => (${value.getText()}))()`
    position = value.end
  }
  return marked + code.slice(position)
}

/** The text of each of these modules, and of the chunks that they share, by path. */
export async function moduleFiles(modules) {
  const whole = namespaces()
  const { outputFiles } = await build({
    entryPoints: [...new Set([...modules, ...whole])].map(sourceOf),
    outdir: 'dist',
    chunkNames: 'chunks/[hash]',
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'neutral',
    target: 'es2022',
    // Writes constants out in place, as a user's minifier cannot do across chunks.
    minifySyntax: true,
    plugins: [keepAsModules(whole)],
    write: false,
  })
  return outputFiles.map(output => {
    const file = fromRoot(output.path)
    const code = output.text
      .replace(/(?<=from ")\.\/dist\/[^"]+/g, to => specifierOf(to, file))
      // An import for the order of side effects, of which a bundler would warn.
      .replace(/^import "\.[^"]+";\n/gm, '')
    return [file, withPureVariables(code)]
  })
}
