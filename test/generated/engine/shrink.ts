// Makes a failing case smaller, for as long as it fails in the same way.
import type { Table } from '../grammar/tables.js'
import { mentions } from '../grammar/values.js'
import type { Decision } from './choices.js'

function descendants(decision: Decision): Decision[] {
  return decision.parts.flatMap(part => [part, ...descendants(part)])
}

/** The records that differ from this one by one simplification, the boldest first. */
export function* simplerRecords(decision: Decision): Generator<Decision> {
  const { label, parts } = decision
  if (decision.choice === undefined && parts.length === 0) return
  yield { label, parts: [] }
  if (label === 'select' || label === 'selection' || label === 'expression') {
    yield* descendants(decision).filter(other => other.label === label)
  }
  if (label === 'list') {
    for (const index of parts.keys()) yield { ...decision, parts: parts.toSpliced(index, 1) }
  }
  for (const [index, part] of parts.entries()) {
    for (const simpler of simplerRecords(part))
      yield { ...decision, parts: parts.with(index, simpler) }
  }
}

/** The tables with one table, column, member or row less. What the code names has to stay. */
export function* simplerTables(
  tables: readonly Table[],
  code: string,
): Generator<readonly Table[]> {
  for (const [index, table] of tables.entries()) {
    if (!mentions(code, table.name)) yield tables.toSpliced(index, 1)
    for (const { name } of table.columns.filter(column => !code.includes(column.name))) {
      const columns = table.columns.filter(column => column.name !== name)
      yield tables.with(index, {
        ...table,
        columns,
        rows: table.rows.map(({ [name]: _, ...row }) => row),
      })
    }
    for (const member of table.members.filter(({ use }) => !code.includes(use))) {
      yield tables.with(index, {
        ...table,
        members: table.members.filter(other => other !== member),
      })
    }
    for (const row of table.rows.keys()) {
      yield tables.with(index, { ...table, rows: table.rows.toSpliced(row, 1) })
    }
  }
}

/** Goes through the simplifications, and takes up each that `attempt` gives back, until none is left. */
export async function shrink<Value>(
  start: Value,
  simpler: (value: Value) => Iterable<Value>,
  attempt: (candidate: Value) => Promise<Value | undefined>,
): Promise<Value> {
  for (const candidate of simpler(start)) {
    const smaller = await attempt(candidate)
    if (smaller) return shrink(smaller, simpler, attempt)
  }
  return start
}
