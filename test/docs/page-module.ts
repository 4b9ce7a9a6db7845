// Turns a page into a module that runs its examples. CONTRIBUTING.md has the conventions.
// Each line of code keeps its number, so an error in the module names the line of the page.
import type { Database } from 'tusq'
import ts from 'typescript-5'
import { type Block, blocksOf } from './markdown.js'

/** What a page's module is given. */
export interface Checks {
  db: Database
  resetRows(): Promise<void>
  equal(actual: unknown, expected: unknown): void
  throws(name: string, run: () => Promise<unknown>): Promise<void>
  showsSql(statement: { render(): { sql: string } }, text: string): void
}

/** The names that an example may use without importing them. */
export const PRELUDE = [
  "import { and, andOpt, column, exists, fn, Model, not, opt, or, orOpt, pg, sql } from 'tusq'",
  "import { Order, User } from '../support/shop.js'",
].join('; ')

const ON_THE_LINE = /^ \/\/ => (.*)/
const ON_NEXT_LINES = /^\n\/\/ => (.*(?:\n\/\/.*)*)/
const THROWS = /^ \/\/ throws (\w+)/

/** A statement as it is run, and how many characters of the comment after it that uses up. */
function withCheck(statement: ts.Statement, after: string): [code: string, used: number] {
  const code = statement.getText()
  const [thrown, name] = after.match(THROWS) ?? []
  if (thrown) return [`await checks.throws('${name}', async () => { ${code} })`, thrown.length]

  const [comment, expected] = after.match(ON_THE_LINE) ?? after.match(ON_NEXT_LINES) ?? []
  if (!comment) return [code, 0]
  const actual = code.replace(/^console\.log(?=\()/, '')
  const lineBreak = comment.startsWith('\n') ? '\n' : ''
  const value = expected?.replaceAll('\n//', '\n')
  return [`checks.equal(${actual}, ${lineBreak}${value})`, comment.length]
}

function withShownSql(statement: ts.Statement, shown: string): string {
  const check = (subject?: string) => `checks.showsSql(${subject}, ${JSON.stringify(shown)})`
  if (!ts.isVariableStatement(statement)) return check(statement.getText())
  const name = statement.declarationList.declarations[0]?.name.getText()
  return `${statement.getText()}; ${check(name)}`
}

function rewrite({ code }: Block, next: Block | undefined, typeImports: string[]): string {
  const { statements } = ts.createSourceFile('block.ts', code, ts.ScriptTarget.Latest, true)
  let rewritten = ''
  let position = 0
  for (const statement of statements) {
    rewritten += code.slice(position, statement.getStart())
    position = statement.end
    const text = statement.getText()
    if (text.startsWith('import type')) {
      typeImports.push(text)
    } else if (ts.isImportDeclaration(statement)) {
      rewritten += text.replace(/^import (.*) from (.*)/, 'const $1 = await import($2)')
    } else if (next?.language === 'sql' && statement === statements.at(-1)) {
      rewritten += withShownSql(statement, next.code)
    } else {
      const [checked, used] = withCheck(statement, code.slice(position))
      rewritten += checked
      position += used
    }
  }
  rewritten += code.slice(position)
  if (/\/\/ (=>|throws)/.test(rewritten)) throw new Error(`A result goes unchecked in:\n${code}`)
  return rewritten
}

/** Each block is nested in the one before, to see its names. So is `ending`, in the last. */
export function pageModule(markdown: string, ending = ''): string {
  const blocks = blocksOf(markdown)
  const lines = markdown.split('\n').fill('')
  const typeImports = ["import type { Checks } from '../docs/page-module.js'"]
  let depth = 1
  for (const [index, block] of blocks.entries()) {
    if (!/^ts( no-run)?$/.test(block.language)) continue
    const code = rewrite(block, blocks[index + 1], typeImports)
    const runs = block.language === 'ts'
    const wrapped = runs ? `{ await checks.resetRows();\n${code}` : `void (async () => {\n${code}})`
    const ownLines = wrapped.split('\n')
    lines.splice(block.line, ownLines.length, ...ownLines)
    if (runs) depth++
  }
  const opening = 'export default async function (checks: Checks) { const { db } = checks;'
  const head = [PRELUDE, ...typeImports, opening].join('; ')
  return `${head}${lines.join('\n')}\n${ending}\n${'}'.repeat(depth)}`
}
