// A case as a program: evaluated to run it, and printed to report it. So what is printed is what ran.
import { transformSync } from 'esbuild'
import { declarations } from '../grammar/catalogue.js'
import { contentsSource, modelSource, type Table } from '../grammar/tables.js'
import { mentions } from '../grammar/values.js'
import type { Library } from './library.js'

export interface Case {
  readonly oracle: string
  /** The code of each field of the oracle's subject. */
  readonly subject: Readonly<Record<string, string>>
}

const IMPORTS = [
  'and',
  'andOpt',
  'column',
  'defineDomain',
  'exists',
  'fn',
  'Model',
  'not',
  'opt',
  'or',
  'orOpt',
  'pg',
  'sql',
]

function declarationsFor(code?: string): string {
  return Object.entries(declarations)
    .filter(([name]) => code === undefined || mentions(code, name))
    .map(([name, type]) => `const ${name} = ${type}\n`)
    .join('')
}

export function subjectSource({ subject }: Case): string {
  return `{\n${Object.entries(subject)
    .map(([key, code]) => `    ${key}: ${code},\n`)
    .join('')}  }`
}

const compiledDeclarations = transformSync(declarationsFor(), { loader: 'ts' }).code

export type Evaluate = <Value>(code: string) => Value

/** Evaluates code that sees tusq, the catalogue's types and the models of these tables. */
export function evaluator({ core }: Library, tables: readonly Table[]): Evaluate {
  const names = [
    ...IMPORTS,
    ...Object.keys(declarations),
    ...tables.map(table => table.name),
  ].join()
  const prelude = [compiledDeclarations, ...tables.map(modelSource), `return { ${names} }`]
  const scope = new Function(`{ ${IMPORTS} }`, prelude.join('\n'))(core)
  return code => new Function(`{ ${names} }`, `return ${code}`)(scope)
}

/** A module that declares the tables, and what else `body` uses. */
export function moduleSource(tables: readonly Table[], body: string, imports = ''): string {
  const rest = [...tables.map(modelSource), body].join('\n\n')
  const code = `${declarationsFor(rest)}\n${rest}\n`
  const used = IMPORTS.filter(name => mentions(code, name))
  return `import { ${used.join(', ')} } from 'tusq'\n${imports}\n${code}`
}

export function setupSource(tables: readonly Table[]): string {
  return `models: [${tables.map(table => table.name).join(', ')}],\n  contents: ${contentsSource(tables)}`
}

/** A program that runs this one case, when it is saved in test/generated. */
export function programSource(tables: readonly Table[], found: Case): string {
  const fields = [
    `oracle: '${found.oracle}'`,
    setupSource(tables),
    `subject: ${subjectSource(found)}`,
  ]
  const body = `await replay({\n  ${fields.join(',\n  ')},\n})`
  return moduleSource(tables, body, "import { replay } from './replay.js'\n")
}
