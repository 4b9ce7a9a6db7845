// Loads rows as an insert would, by the fastest way that does just the same.
import { quoteName, quoteQualified } from '../../common/quote.js'
import { type ModelInfo, modelInfo } from '../../model/info.js'
import type { Call } from '../call.js'
import type { RunOptions } from '../options.js'
import { command } from '../statement/command.js'
import { pipeline } from '../statement/execute.js'
import { totalOf } from '../statement/result.js'
import { sendCopy } from '../statement/send.js'
import type { Frame } from '../transaction/frame.js'
import { transact } from '../transaction/transact.js'
import { inTurn } from '../transaction/turns.js'
import { checkItems, chunksOf, type Items, SOURCE_PATIENCE_MS, sendChunks } from './chunks.js'
import { withComputed } from './copy-computed.js'
import { insertsOf } from './copy-insert.js'
import { Stage } from './copy-staging.js'
import { type CopyTarget, inspectTarget } from './copy-target.js'
import { type CollectedRun, type PlainRun, type Run, RunCollector } from './copy-text.js'

/** The options of `db.copyIn`. A timeout counts for the whole call. */
export interface CopyOptions extends Pick<RunOptions, 'signal' | 'timeout'> {
  /** The schema of a model that names none. */
  readonly schema?: string | undefined
}

class Load {
  #stage: Stage | undefined

  constructor(
    private readonly call: Call,
    private readonly frame: Frame,
    private readonly model: ModelInfo,
    private readonly target: CopyTarget,
    private readonly schema: string | undefined,
  ) {}

  async run(rows: Items<unknown>): Promise<number> {
    const collector = new RunCollector(this.model)
    const count = await sendChunks(chunksOf(rows, collector), runs => {
      let onSent = (): void => {}
      const sent = new Promise<void>(resolve => {
        onSent = resolve
      })
      return { sent, done: this.#send(runs, collector.isCut, onSent) }
    })
    return this.#stage ? await this.#stage.store() : count
  }

  #canCopy({ columns }: Run): boolean {
    const { mayCopy, needsInsert, identityColumns } = this.target
    const givesIdentity = columns.some(column => identityColumns.includes(column.name))
    return mayCopy && columns.length > 0 && !needsInsert && !givesIdentity
  }

  /** Sends one chunk. `isCut` says that the load has more than one. */
  async #send(chunk: readonly CollectedRun[], isCut: boolean, onSent: () => void): Promise<number> {
    const isOpen = chunk.some(run => run.computed.length > 0)
    const runs: readonly Run[] = isOpen ? await withComputed(this.call, chunk, this.schema) : chunk
    const { table, needsOneStatement, mayStage } = this.target
    const mustStage = needsOneStatement && mayStage
    if (mustStage && isCut) return await this.#sendToStage(runs)

    if (runs.every(run => this.#canCopy(run)) && (runs.length === 1 || !needsOneStatement)) {
      return await this.#copyAll(table, runs, onSent)
    }
    const inserts = insertsOf(table, runs)
    if (mustStage && inserts.length > 1) return await this.#sendToStage(runs)
    return totalOf(await pipeline(this.call, inserts))
  }

  async #sendToStage(runs: readonly Run[]): Promise<number> {
    if (!this.#stage) {
      const columns = this.model.columns.filter(column => column.mode !== 'generated')
      this.#stage = new Stage(this.call, this.target.table, columns)
      await this.#stage.create()
    }
    const stage = this.#stage
    const staged = runs.map(run => stage.admit(run))
    if (this.target.mayCopy) await this.#copyAll(stage.name, staged)
    else await pipeline(this.call, insertsOf(stage.name, staged))
    return 0
  }

  async #copyAll(table: string, runs: readonly PlainRun[], onSent?: () => void): Promise<number> {
    let count = 0
    for (const run of runs) {
      const target = `${table} (${run.columns.map(column => column.quotedName).join(', ')})`
      const data = `${run.lines.join('\n')}\n`
      const request = {
        target,
        options: '',
        data,
        onSent: run === runs.at(-1) ? onSent : undefined,
      }
      count += await inTurn(
        this.call,
        'alone',
        command(`COPY ${target} FROM STDIN`),
        (call, frame = this.frame) => sendCopy(call, frame.lease, request, frame),
      )
    }
    return count
  }
}

export function copyIn(
  outer: Call,
  model: unknown,
  rows: Items<unknown>,
  schema: string | undefined,
): Promise<number> {
  const info = modelInfo(model)
  checkItems(rows, 'copyIn')
  const table = quoteQualified(info.table.schema ?? schema, info.table.name)
  return transact(outer, async frame => {
    frame.patienceMs = SOURCE_PATIENCE_MS
    const call = outer.with({ bound: frame })
    const target = await inspectTarget(call, frame, table)
    return await new Load(call, frame, info, target, schema && quoteName(schema)).run(rows)
  })
}
