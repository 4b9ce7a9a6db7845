// The rows that arrive fit the type that the compiler gives their statement. The compiler is slow to
// start, so this oracle takes a sample of statements at once, and reports the shortest that fails.

import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import type { Choices } from '../engine/choices.js'
import { type Rows, undone } from '../engine/effects.js'
import { moduleSource } from '../engine/program.js'
import type { Trial } from '../engine/trial.js'
import { passed, type Verdict } from '../engine/verdict.js'
import { anyStatement } from '../grammar/statements.js'
import { cachedCall, fill, slotsOf, sourceOf } from '../grammar/values.js'

export interface Sampled {
  readonly verdict: Verdict
  readonly program: string
}

const IMPORTS = "import type { RowOf } from 'tusq'\n"
const MAX_ROWS = 8

/** A block whose second line builds a statement, and whose third gives its rows that type. */
async function blockFor(trial: Trial, choose: Choices): Promise<string> {
  const { code, shape } = anyStatement(trial.context(choose))
  const statement = choose.chance(0.2) ? cachedCall(code, slotsOf(code)) : fill(code)
  const query = trial.evaluate<Rows>(statement)
  const rows = shape ? await undone(trial.lab.databases.server, tx => tx.all(query)) : []
  const distinct = [...new Set(rows.map(sourceOf))].slice(0, MAX_ROWS)
  const check = shape ? `const rows: RowOf<typeof query>[] = [${distinct.join(', ')}]` : ''
  return `{\n  const query = ${statement}\n  ${check}\n}`
}

/** The compiler's errors, by their line. */
function errorsIn(source: string, typesFile: string): Map<number, string> {
  const folder = mkdtempSync(path.resolve('test/.scratch-'))
  const compilerOptions = {
    noUnusedLocals: false,
    noUnusedParameters: false,
    paths: { tusq: [typesFile] },
  }
  const config = {
    extends: '../../tsconfig.json',
    compilerOptions,
    include: [],
    files: ['sample.ts'],
  }
  writeFileSync(path.join(folder, 'tsconfig.json'), JSON.stringify(config))
  writeFileSync(path.join(folder, 'sample.ts'), source)
  const { stdout, stderr } = spawnSync(
    process.execPath,
    ['node_modules/typescript/bin/tsc', '-p', folder],
    { encoding: 'utf8', maxBuffer: 2 ** 26 },
  )
  rmSync(folder, { recursive: true })

  const errors = `${stdout}${stderr}`.split(/\n(?! )/).filter(Boolean)
  return new Map(
    errors.reverse().map(error => {
      const [, line, message] = /sample\.ts\((\d+),\d+\): error (.*)/s.exec(error) ?? []
      if (message === undefined) throw new Error(`The compiler failed: ${error}`)
      return [Number(line), message]
    }),
  )
}

export async function compileSample(trial: Trial, sample: readonly Choices[]): Promise<Sampled[]> {
  const blocks: string[] = []
  for (const choose of sample) {
    // The other oracles judge the statements that do not run.
    const block = await blockFor(trial, choose).catch(() => undefined)
    if (block) blocks.push(block)
  }
  blocks.sort((a, b) => a.length - b.length)
  const source = moduleSource(trial.tables, blocks.join('\n'), IMPORTS)
  const errors = errorsIn(source, trial.lab.library.typesFile)
  const firstLine = source.split('\n').length - 4 * blocks.length
  const early = [...errors].find(([line]) => line < firstLine)
  // 0.1.0 lacks the types of some declarations, which are then unchecked.
  if (early && trial.lab.offers.has('after 0.1.0'))
    throw new Error(`The models do not compile: ${early[1]}\n${source}`)

  return blocks.map((block, index) => {
    const program = moduleSource(trial.tables, block, IMPORTS)
    const [ofQuery, ofRows] = [1, 2].map(line => errors.get(firstLine + 4 * index + line))
    if (ofQuery) {
      const summary = `does not compile: ${ofQuery.split(':')[0]}`
      return { program, verdict: { kind: 'refused', summary, details: ofQuery } }
    }
    const summary = "a row fits the compiler's type"
    return { program, verdict: ofRows ? { kind: 'fault', summary, details: ofRows } : passed }
  })
}
