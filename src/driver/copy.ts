import { quoteQualified } from '../common/quote.js'
import { modelInfo } from '../model/info.js'
import type { Call } from './call.js'
import { checkItems, chunksOf, type Items, type Sending, sendChunks } from './chunks.js'
import { command } from './commands.js'
import { type Run, RunCollector } from './copy-text.js'
import type { Engine } from './engine.js'
import type { Frame } from './frame.js'
import type { RunOptions } from './options.js'
import { transact } from './transaction.js'

/** The options of `db.copyIn`. A timeout counts for the whole call. */
export interface CopyOptions extends Pick<RunOptions, 'signal' | 'timeout'> {
  /** The schema of a model that names none. */
  readonly schema?: string | undefined
}

function sendRun(
  engine: Engine,
  frame: Frame,
  table: string,
  { columns, lines }: Run,
  call: Call,
): Sending {
  let onSent = (): void => {}
  const sent = new Promise<void>(resolve => {
    onSent = resolve
  })
  const done = engine.inTurn(frame, 'exclusively', async () => {
    if (columns.length === 0) {
      const defaults = `INSERT INTO ${table} SELECT FROM generate_series(1, $1::int4)`
      return (await engine.sendIn(frame, command(defaults, [`${lines.length}`]), call)).count
    }
    const data = `${lines.join('\n')}\n`
    const target = `${table} (${columns.map(column => column.quotedName).join(', ')})`
    return await engine.wire.copyIn(frame.session, {
      target,
      options: '',
      data,
      signal: call.signal,
      onSent,
    })
  })
  return { sent, done }
}

export function copyIn(
  engine: Engine,
  bound: Frame | undefined,
  model: unknown,
  rows: Items<unknown>,
  call: Call,
  schema: string | undefined,
): Promise<number> {
  const info = modelInfo(model)
  checkItems(rows, 'copyIn')
  const table = quoteQualified(info.table.schema ?? schema, info.table.name)
  const work = (frame: Frame): Promise<number> =>
    sendChunks(chunksOf(rows, new RunCollector(info)), run =>
      sendRun(engine, frame, table, run, call),
    )
  return transact(engine, bound, work, {}, call.signal)
}
