// COPY takes only values. Where `onInsert` gives an expression, the server works it out first.

import { TableRef } from '../../ast/expression.js'
import {
  call,
  cast,
  fromItem,
  keyword,
  NO_COLUMNS,
  selectNode,
  withColumns,
} from '../../ast/nodes.js'
import type { Relation } from '../../ast/statement.js'
import type { Cells, Compiled } from '../../render/compiled.js'
import { compilePlan } from '../../render/executable.js'
import * as pg from '../../types/pg.js'
import type { Call } from '../call.js'
import { command } from '../statement/command.js'
import { pipeline } from '../statement/execute.js'
import { type CollectedRun, fieldOf, type Run } from './copy-text.js'

/** Selects the run's expressions as text, once for each of its lines. */
function valuesOf({ computed, lines }: CollectedRun, schema: string | undefined): Compiled {
  const series: Relation = {
    kind: 'function',
    call: call('generate_series', [keyword('1'), keyword(`${lines.length}`)]),
    hasOrdinality: false,
    columns: ['"line"'],
  }
  const cells = computed.map(({ column: { type }, node }) => cast(cast(node, type), pg.text))
  const select = selectNode([fromItem(series, new TableRef('"lines"'))], NO_COLUMNS)
  const { sql, params } = compilePlan({ node: { ...withColumns(select, cells), schema } })
  return { ...command(sql, params), isScript: false, isReusable: false }
}

function filled({ columns, lines, computed }: CollectedRun, values: readonly Cells[]): Run {
  return {
    columns: [...columns, ...computed.map(({ column }) => column)],
    lines: values.map((cells, at) => {
      const added = cells.map(text => fieldOf(text, false)).join('\t')
      return columns.length > 0 ? `${lines[at]}\t${added}` : added
    }),
  }
}

/** The runs with their computed columns in their lines. */
export async function withComputed(
  call: Call,
  runs: readonly CollectedRun[],
  schema: string | undefined,
): Promise<Run[]> {
  const open = runs.filter(run => run.computed.length > 0)
  const results = await pipeline(
    call,
    open.map(run => valuesOf(run, schema)),
  )
  const values = new Map(open.map((run, at) => [run, results[at]?.cells()]))
  return runs.map(run => (values.has(run) ? filled(run, values.get(run) ?? []) : run))
}
