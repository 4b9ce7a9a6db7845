// Turns lines that were made for COPY into inserts, for where COPY would do something else.
import { MAX_PARAMETERS } from '../../common/limits.js'
import type { Compiled } from '../../render/compiled.js'
import { unprepared } from '../statement/command.js'
import { fieldsOf, type PlainRun } from './copy-text.js'

/** As few as the limit on parameters allows. */
export function insertsOf(table: string, runs: readonly PlainRun[]): Compiled[] {
  const columns = [...new Set(runs.flatMap(run => run.columns))]
  if (columns.length === 0) {
    const count = runs.reduce((sum, run) => sum + run.lines.length, 0)
    return [
      unprepared(`INSERT INTO ${table} SELECT FROM generate_series(1, $1::int4)`, [`${count}`]),
    ]
  }

  const start = `INSERT INTO ${table} (${columns.map(column => column.quotedName).join(', ')}) VALUES `
  const inserts: Compiled[] = []
  const rows: string[] = []
  const params: (string | null)[] = []
  const flush = (): void => {
    inserts.push(unprepared(start + rows.splice(0).join(', '), params.splice(0)))
  }
  for (const run of runs) {
    const places = columns.map(column => run.columns.indexOf(column))
    for (const line of run.lines) {
      if (params.length + run.columns.length > MAX_PARAMETERS) flush()
      const fields = fieldsOf(line)
      const values = places.map(at => (at < 0 ? 'DEFAULT' : `$${params.push(fields[at] ?? null)}`))
      rows.push(`(${values.join(', ')})`)
    }
  }
  flush()
  return inserts
}
