import { BuildError } from '../../common/errors.js'
import { describe } from '../../common/js-values.js'
import { compile, type Statement } from '../../render/compiled.js'
import type { Call } from '../call.js'
import { executeAll } from '../statement/execute.js'

/** For each statement its rows, or its count if it returns none. */
export function batch(call: Call, statements: readonly Statement[]): Promise<unknown> {
  if (!Array.isArray(statements)) {
    throw new BuildError(`batch takes a list of statements, but got ${describe(statements)}.`)
  }
  const all = Array.from(statements, compile)
  return executeAll(call, all, results =>
    results.map((result, index) => (all[index]?.reader ? result.rows() : result.count)),
  )
}
