import { quoteQualified } from '../../common/quote.js'
import { modelInfo } from '../../model/info.js'
import type { Call } from '../call.js'
import type { RunOptions } from '../options.js'
import { command } from '../statement/command.js'
import { sendCopy, sendIn } from '../statement/send.js'
import type { Frame } from '../transaction/frame.js'
import { transact } from '../transaction/transact.js'
import { inTurn } from '../transaction/turns.js'
import { checkItems, chunksOf, type Items, type Sending, sendChunks } from './chunks.js'
import { type Run, RunCollector } from './copy-text.js'

/** The options of `db.copyIn`. A timeout counts for the whole call. */
export interface CopyOptions extends Pick<RunOptions, 'signal' | 'timeout'> {
  /** The schema of a model that names none. */
  readonly schema?: string | undefined
}

function sendRun(call: Call, frame: Frame, table: string, { columns, lines }: Run): Sending {
  let onSent = (): void => {}
  const sent = new Promise<void>(resolve => {
    onSent = resolve
  })
  const done = inTurn(call.within(frame), 'exclusively', async () => {
    if (columns.length === 0) {
      const defaults = `INSERT INTO ${table} SELECT FROM generate_series(1, $1::int4)`
      return (await sendIn(call, frame, command(defaults, [`${lines.length}`]))).count
    }
    const data = `${lines.join('\n')}\n`
    const target = `${table} (${columns.map(column => column.quotedName).join(', ')})`
    return await sendCopy(call, frame.session, { target, options: '', data, onSent })
  })
  return { sent, done }
}

export function copyIn(
  call: Call,
  model: unknown,
  rows: Items<unknown>,
  schema: string | undefined,
): Promise<number> {
  const info = modelInfo(model)
  checkItems(rows, 'copyIn')
  const table = quoteQualified(info.table.schema ?? schema, info.table.name)
  const work = (frame: Frame): Promise<number> =>
    sendChunks(chunksOf(rows, new RunCollector(info)), run => sendRun(call, frame, table, run))
  return transact(call, work)
}
