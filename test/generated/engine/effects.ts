// Runs statements and leaves the tables as they were.
import type { Database, Query, Runner } from 'tusq'
import { settled, sorted } from './compare.js'

export type Rows = Query<unknown>

const UNDO = new Error('The work is done, and is to be undone.')

export async function undone<Result>(
  db: Database,
  work: (tx: Runner) => Promise<Result>,
): Promise<Result> {
  const results: Result[] = []
  await db
    .transaction(async tx => {
      results.push(await work(tx))
      throw UNDO
    })
    .catch(error => {
      if (error !== UNDO) throw error
    })
  return results[0] as Result
}

export interface Observed {
  readonly isOrdered: boolean
  /** For a write, a select of the table that it changes. */
  readonly stored: Rows | undefined
}

/** All that can be seen of a statement: its rows or its count, and what it stored. */
export async function effectsOf(db: Database, statement: Rows, { isOrdered, stored }: Observed) {
  if (!stored) return { result: settled(await db.all(statement), isOrdered), stored: [] }
  const [result, rows] = await undone(db, tx => tx.batch([statement, stored]))
  return { result: Array.isArray(result) ? sorted(result) : result, stored: sorted(rows) }
}
