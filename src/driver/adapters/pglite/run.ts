// Runs one request on PGlite, and makes sure that it was answered.
import { ConnectionError } from '../../../common/errors.js'
import { statementsOf } from '../../../common/sql-statements.js'
import type { ReadCells } from '../../../render/compiled.js'
import type { Outcome, Request } from '../adapter.js'
import type { PgliteInstance, PgliteQueryable, PgliteResults } from './instance.js'

/**
 * When its stack overflows, PGlite stops in the middle of the statement and answers with nothing.
 * After that it gives empty results, or freezes the process at the next error.
 */
const crashed = new WeakSet<PgliteInstance>()

export function hasCrashed(pglite: PgliteInstance): boolean {
  return crashed.has(pglite)
}

export function crashError(): ConnectionError {
  return new ConnectionError(
    'PGlite stopped in a statement without an answer, as it does when a statement nests or a ' +
      'trigger recurses too deeply. This instance cannot be used any more: close it, and open another.',
    'PGLITE_CRASHED',
  )
}

/** Each statement that has run to its end has a command tag. */
export function checkAnswered(
  pglite: PgliteInstance,
  sql: string,
  results: readonly PgliteResults[],
): void {
  const answered = results[0]?.command ? results.length : 0
  if (answered > 0 && !sql.includes(';')) return
  let count = 0
  for (const _ of statementsOf(sql)) count++
  if (answered >= count) return
  crashed.add(pglite)
  throw crashError()
}

export async function runOn(
  pglite: PgliteInstance,
  on: PgliteQueryable,
  { sql, params, isScript, onRow }: Request,
  options: object,
): Promise<Outcome> {
  if (crashed.has(pglite)) throw crashError()
  const results = isScript
    ? await on.exec(sql, options)
    : [await on.query(sql, [...params], options)]
  // It may have been queued behind the statement that crashed.
  if (crashed.has(pglite)) throw crashError()
  checkAnswered(pglite, sql, results)
  let count = 0
  for (const { rows, rowCount = 0 } of results) {
    for (const row of rows) onRow(row as ReadCells)
    count += rowCount
  }
  const last = results.at(-1)
  return { count, command: last?.command ?? null, columns: last?.fields ?? null }
}
