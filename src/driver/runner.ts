import { BuildError } from '../common/errors.js'
import type { ModelClass, Table } from '../model/model.js'
import type { Insert } from '../model/shapes.js'
import {
  type Cells,
  type Compiled,
  compile,
  type Query,
  type Statement,
} from '../render/compiled.js'
import type { Channel } from '../types/channel.js'
import type { TypeInfo } from '../types/info.js'
import { batch } from './bulk/batch.js'
import type { Items } from './bulk/chunks.js'
import { type CopyOptions, copyIn } from './bulk/copy.js'
import { type ExecManyOptions, execMany } from './bulk/exec-many.js'
import { type StreamOptions, streamRows } from './bulk/stream.js'
import { type Call, EVERY_ROW, newCall, startCall } from './call.js'
import { notifyCommand } from './channels.js'
import type { Engine } from './engine.js'
import type { RunOptions } from './options.js'
import { command } from './statement/command.js'
import { restacked } from './statement/errors.js'
import { execute } from './statement/execute.js'
import {
  EXPLAIN_OPTIONS,
  type ExplainOptions,
  explain,
  type JsonPlan,
} from './statement/explain.js'
import { ALL, COUNT, FIRST, MAYBE_ONE, ONE, type Reading } from './statement/readings.js'
import { isStale } from './statement/stale.js'
import type { Frame } from './transaction/frame.js'
import { checkTransactionOptions, type TransactionOptions } from './transaction/options.js'
import { transact } from './transaction/transact.js'

/** For each statement of a batch, its rows, or its count if it returns none. */
export type BatchResults<Statements> = {
  -readonly [I in keyof Statements]: Statements[I] extends Query<infer Row> ? Row[] : number
}

function compileQuery(query: Statement): Compiled {
  const compiled = compile(query)
  if (compiled.reader) return compiled
  throw new BuildError('This statement returns no rows: add returning() or rows(), or use db.exec.')
}

/**
 * Runs statements: a database, or one of its transactions. Take a `Runner` in code that is to work
 * with either.
 */
export class Runner {
  readonly #engine: Engine
  readonly #frame: Frame | undefined

  /** @internal */
  constructor(engine: Engine, frame: Frame | undefined) {
    this.#engine = engine
    this.#frame = frame
  }

  /**
   * All the rows.
   * @example await db.all(sql.select(User))
   */
  all<Row>(query: Query<Row>, options?: RunOptions): Promise<Row[]> {
    return this.#run(compileQuery, query, options, ALL)
  }

  /**
   * The only row. With none or several, it rejects with a `RowCountError`.
   * @example await db.one(sql.count(User))
   */
  one<Row>(query: Query<Row>, options?: RunOptions): Promise<Row> {
    return this.#run(compileQuery, query, options, ONE)
  }

  /**
   * The only row, or `undefined`. With several, it rejects with a `RowCountError`.
   * @example await db.maybeOne(sql.select(User).where(u => u.id.eq(4)))
   */
  maybeOne<Row>(query: Query<Row>, options?: RunOptions): Promise<Row | undefined> {
    return this.#run(compileQuery, query, options, MAYBE_ONE)
  }

  /**
   * The first row, or `undefined`. The SQL is sent as it is, so give a large query a limit.
   * @example await db.first(sql.select(User).orderBy(u => u.age.desc()).limit(1))
   */
  first<Row>(query: Query<Row>, options?: RunOptions): Promise<Row | undefined> {
    return this.#run(compileQuery, query, options, FIRST)
  }

  /**
   * Runs a statement, and gives the number of rows that it affected.
   * @example await db.exec(sql.delete(User).where(u => u.id.eq(7)))
   */
  exec(statement: Statement, options?: RunOptions): Promise<number> {
    return this.#run(compile, statement, options, COUNT)
  }

  /**
   * Runs statements in one transaction, without waiting for each answer before sending the next.
   * @example const [users, total] = await db.batch([sql.select(User), sql.count(Order)])
   */
  batch<const Statements extends readonly Statement[]>(
    statements: Statements,
    options?: RunOptions,
  ): Promise<BatchResults<Statements>> {
    return this.#call(
      options,
      [],
      call => batch(call, statements) as Promise<BatchResults<Statements>>,
    )
  }

  /**
   * Runs the callback in a transaction, or in a savepoint if one is open. It resolves only if the
   * work was committed. Statements on `db` inside the callback join the transaction.
   * @example await db.transaction(tx => tx.exec(sql.delete(Order).allRows()), { retries: 3 })
   */
  async transaction<Result>(
    callback: (tx: Transaction) => Result | Promise<Result>,
    options?: TransactionOptions,
  ): Promise<Result> {
    if (typeof callback !== 'function') {
      throw new BuildError('transaction takes a callback first, and then its options.')
    }
    if (options !== undefined) checkTransactionOptions(options)
    const engine = this.#engine
    engine.enter(this.#frame)
    const call = newCall(engine, this.#frame, EVERY_ROW, options)
    let thrown: unknown
    const work = async (frame: Frame): Promise<Result> => {
      try {
        return await callback(new Runner(engine, frame))
      } catch (error) {
        thrown = error
        throw error
      }
    }
    try {
      return await transact(call, work, options)
    } catch (error) {
      // What the callback threw has a stack in the user's code already.
      throw error === thrown ? error : restacked(error)
    } finally {
      call.end()
      engine.exit()
    }
  }

  /**
   * Reads rows through a cursor, only as fast as they are used. Leaving the loop frees the cursor.
   * @example for await (const user of db.stream(sql.select(User))) console.log(user.id)
   */
  stream<Row>(query: Query<Row>, options?: StreamOptions): AsyncGenerator<Row, void, undefined> {
    // It belongs to the transaction that it is made in, wherever it is read.
    const frame = this.#frame ?? this.#engine.locate(undefined)
    const rows = streamRows(this.#engine, frame, compileQuery(query), options)
    return rows as AsyncGenerator<Row, void, undefined>
  }

  /**
   * Runs a cached statement once for each item, pipelined and in one transaction. Gives the total
   * number of rows affected.
   * @example await db.execMany(setAge, [{ id: 1, age: 30 }, { id: 2, age: 40 }])
   */
  execMany<Args>(
    cached: (args: Args) => Statement,
    items: Items<NoInfer<NonNullable<Args>>>,
    options?: ExecManyOptions,
  ): Promise<number> {
    return this.#call(options, ['commitEvery', 'onCommit'], call =>
      execMany(call, cached, items, options),
    )
  }

  /**
   * Loads rows with COPY, in one transaction, and gives their number.
   * @example await db.copyIn(User, [{ username: 'bob', email: 'b@x.io', age: 35 }])
   */
  copyIn<M extends Table>(
    model: ModelClass<M>,
    rows: Items<NoInfer<Insert<M>>>,
    options?: CopyOptions,
  ): Promise<number> {
    return this.#call(options, ['schema'], call => copyIn(call, model, rows, options?.schema))
  }

  /**
   * Sends a payload to a channel's listeners. In a transaction, it is sent at the commit.
   * @example await db.notify(jobs, { id: 1 })
   */
  async notify<T extends TypeInfo>(
    channel: Channel<T>,
    payload: NoInfer<T['input']>,
  ): Promise<void> {
    await this.#run(() => notifyCommand(channel, payload), undefined, undefined, COUNT)
  }

  /**
   * The plan of a statement, as text or as JSON.
   * @example await db.explain(sql.select(User), { analyze: true })
   */
  explain(statement: Statement, options?: ExplainOptions<'text'>): Promise<string>
  explain(
    statement: Statement,
    options: ExplainOptions<'json'> & { format: 'json' },
  ): Promise<JsonPlan>
  explain(statement: Statement, options?: ExplainOptions): Promise<string | JsonPlan> {
    return this.#call(options, EXPLAIN_OPTIONS, call => explain(call, compile(statement), options))
  }

  /**
   * The server's parameters as they are for this handle, such as `server_version` and `TimeZone`.
   * @example (await db.serverParameters()).server_version
   */
  async serverParameters(): Promise<Record<string, string>> {
    const settings = 'SELECT name, current_setting(name) FROM pg_catalog.pg_settings'
    return Object.fromEntries(await this.#run<string, Cells[]>(command, settings, undefined, ALL))
  }

  /** Whether a statement would now run outside a transaction, inside one, or in a failed one. */
  get transactionStatus(): 'idle' | 'active' | 'failed' {
    const frame = this.#engine.frameOf(this.#frame)
    if (frame?.isSandbox) return 'idle'
    if (!frame?.isOpen) return this.#engine.primary.outerTransaction ?? 'idle'
    return frame.failure || frame.veto ? 'failed' : 'active'
  }

  /** Whether `signal` and `timeout` work here. They do not on PGlite. */
  get canCancel(): boolean {
    return this.#engine.primary.canCancel
  }

  /** Runs work of several statements. `others` are its options beyond those of every call. */
  async #call<Value>(
    options: RunOptions | undefined,
    others: readonly string[],
    work: (call: Call) => Promise<Value>,
  ): Promise<Value> {
    const call = startCall(this.#engine, this.#frame, EVERY_ROW, options, others)
    try {
      return await this.#engine.track(this.#frame, () => work(call))
    } catch (error) {
      throw restacked(error)
    } finally {
      call.end()
    }
  }

  /** Compiles inside the promise, so that a bad statement rejects it like any other failure. */
  async #run<Source, Value>(
    toCompiled: (source: Source) => Compiled,
    source: Source,
    options: RunOptions | undefined,
    { wanted, read }: Reading,
  ): Promise<Value> {
    const engine = this.#engine
    const frame = this.#frame
    const compiled = toCompiled(source)
    engine.enter(frame)
    let call: Call | undefined
    try {
      call = startCall(engine, frame, wanted, options)
      return read(await execute(call, compiled), compiled) as Value
    } catch (error) {
      if (!call || compiled.isScript || !isStale(call, error)) throw error
      return read(await execute(call.with({ prepare: false }), compiled), compiled) as Value
    } finally {
      call?.end()
      engine.exit()
    }
  }
}

/** What the callback of `transaction` gets. It works only until the callback is over. */
export type Transaction = Runner
