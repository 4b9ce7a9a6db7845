import { oneOf } from '../common/option-checks.js'
import type { Cells, Compiled } from '../render/compiled.js'
import type { Call } from './call.js'
import { prefixed } from './commands.js'
import type { Engine } from './engine.js'
import { execute } from './execute.js'
import type { Frame } from './frame.js'
import type { RunOptions } from './options.js'
import { transactAndRollBack } from './transaction.js'

/** The options of `db.explain`. */
export interface ExplainOptions<Format = 'text' | 'json'> extends RunOptions {
  /** Runs the statement to measure it. Whatever it writes is rolled back. */
  readonly analyze?: boolean | undefined
  readonly buffers?: boolean | undefined
  readonly verbose?: boolean | undefined
  readonly format?: Format | undefined
}

/** A plan in PostgreSQL's JSON format. */
export interface JsonPlan {
  Plan: { 'Node Type': string; [property: string]: unknown }
  [property: string]: unknown
}

const FLAGS = ['analyze', 'buffers', 'verbose'] as const

export const EXPLAIN_OPTIONS = [...FLAGS, 'format']

export async function explain(
  engine: Engine,
  bound: Frame | undefined,
  compiled: Compiled,
  call: Call,
  options: ExplainOptions = {},
): Promise<string | JsonPlan> {
  const format = oneOf(options.format ?? 'text', ['text', 'json'], 'format')
  const settings = [...FLAGS.filter(flag => options[flag]), `format ${format}`]
  const statement = prefixed(`EXPLAIN (${settings.join(', ').toUpperCase()})`, compiled)

  const result = await (options.analyze
    ? transactAndRollBack(engine, bound, frame => execute(engine, frame, statement, call))
    : execute(engine, bound, statement, call))
  const text = (result.rows() as Cells[]).map(([line]) => line).join('\n')
  return format === 'json' ? JSON.parse(text)[0] : text
}
