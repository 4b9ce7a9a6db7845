import { oneOf } from '../../common/option-checks.js'
import type { Compiled } from '../../render/compiled.js'
import type { Call } from '../call.js'
import type { RunOptions } from '../options.js'
import { transactAndRollBack } from '../transaction/transact.js'
import { prefixed } from './command.js'
import { execute } from './execute.js'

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
  call: Call,
  compiled: Compiled,
  options: ExplainOptions = {},
): Promise<string | JsonPlan> {
  const format = oneOf(options.format ?? 'text', ['text', 'json'], 'format')
  const settings = [...FLAGS.filter(flag => options[flag]), `format ${format}`]
  const statement = prefixed(`EXPLAIN (${settings.join(', ').toUpperCase()})`, compiled)

  const result = await (options.analyze
    ? transactAndRollBack(call, frame => execute(call.with({ bound: frame }), statement))
    : execute(call, statement))
  const text = result
    .cells()
    .map(([line]) => line)
    .join('\n')
  return format === 'json' ? JSON.parse(text)[0] : text
}
