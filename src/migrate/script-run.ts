// Runs the statements of one file, in its transaction if it has one, and leaves no setting behind.
import { CommitUnknownError, QueryError } from '../common/errors.js'
import type { Connection } from './connection.js'
import type { Context } from './context.js'
import { MigrationError, messageOf } from './error.js'
import type { SqlFile } from './files/sql-file.js'
import {
  beginsTransaction,
  commits,
  endsTransaction,
  isPreamble,
  type Script,
} from './script/plan.js'
import { failureOf, StatementFailure, sendStatement } from './script/send.js'
import type { ScriptStatement } from './script/split.js'

const mayUnlock = /advisory_unlock|\bDISCARD\b/i

/** A failed CREATE INDEX CONCURRENTLY leaves one, which IF NOT EXISTS would take for done. */
async function invalidIndexes(connection: Connection): Promise<string[]> {
  const sql = `
    SELECT indexrelid::regclass FROM pg_catalog.pg_index
    JOIN pg_catalog.pg_class ON oid = indexrelid WHERE NOT indisvalid AND relkind = 'i'`
  const rows = await connection.query(sql).catch(() => [])
  return rows.map(([name]) => `${name}`)
}

/** What a failure has left of a file. With the last two, its history row tells which it is. */
export type Remains = 'nothing' | 'a part' | 'all or nothing' | 'all or a part'

export class ScriptRun {
  #isOpen = false
  #isPinned = false
  #remains: Remains = 'nothing'

  constructor(
    private readonly context: Context,
    private readonly script: Script,
  ) {}

  get remains(): Remains {
    return this.#remains
  }

  /** `work` sends the statements, and `record` follows it under the session's own settings. */
  async perform(steps: {
    work(): Promise<void>
    record?(): Promise<void>
    advise?(remains: Remains): string
  }): Promise<void> {
    const { connection, session, lock, schemas } = this.context
    const { isInTransaction } = this.script
    try {
      await session.enter(schemas[0])
      if (isInTransaction) await this.#begin()
      await steps.work()
      // Deferred triggers are to see the file's own settings.
      if (this.#isOpen) await connection.run('SET CONSTRAINTS ALL IMMEDIATE')
      await session.restore()
      await lock.renew()
      await this.#finish(steps.record)
    } catch (error) {
      await connection.tidy('ROLLBACK')
      await session.restoreAfterFailure()
      throw await this.#failure(error, steps.advise)
    } finally {
      await connection.tidy('CLOSE ALL; DISCARD TEMP')
    }
  }

  /** Sends a statement of the file itself, or of a callback that shares its transaction. */
  async send(statement: ScriptStatement, file: SqlFile = this.script.file): Promise<void> {
    const { connection, lock, rehearsal } = this.context
    // Not at BEGIN, as SET TRANSACTION has to come before any query.
    if (this.#isOpen && !this.#isPinned && !isPreamble(statement)) {
      await lock.pin()
      this.#isPinned = true
    }
    if (endsTransaction(statement)) await lock.renew()
    if (!this.script.isInTransaction || commits(statement)) this.#remains = 'a part'

    const send = (): Promise<void> => sendStatement(connection, statement)
    try {
      const step = { file, statement, isInTransaction: this.#isOpen, send }
      await (rehearsal ? rehearsal.run(step) : send())
    } catch (error) {
      throw failureOf(error, file, statement)
    }

    if (beginsTransaction(statement)) this.#isOpen = true
    if (endsTransaction(statement)) {
      this.#isOpen = this.#isPinned = false
      if (this.script.isInTransaction) await this.#begin()
    }
    if (!this.#isOpen && mayUnlock.test(statement.sql)) await lock.renew()
  }

  async sendAll({ file, statements }: Script): Promise<void> {
    for (const statement of statements) await this.send(statement, file)
  }

  async #begin(): Promise<void> {
    await this.context.connection.run('BEGIN')
    this.#isOpen = true
  }

  /** Only the server's own refusal proves that the last step failed. A lost answer does not. */
  async #finish(record: (() => Promise<void>) | undefined): Promise<void> {
    const isInTransaction = this.#isOpen
    try {
      await record?.()
      if (isInTransaction) await this.context.connection.commit()
    } catch (error) {
      const isUnknown = isInTransaction
        ? error instanceof CommitUnknownError
        : !(error instanceof QueryError)
      if (isUnknown)
        this.#remains = this.#remains === 'nothing' ? 'all or nothing' : 'all or a part'
      throw error
    }
  }

  async #failure(error: unknown, advise?: (remains: Remains) => string): Promise<MigrationError> {
    const { connection, rehearsal } = this.context
    const { file, isInTransaction } = this.script
    const place =
      error instanceof StatementFailure ? error.place : { file: file.path, cause: error }
    const invalid = isInTransaction || rehearsal ? [] : await invalidIndexes(connection)
    const lines = [
      messageOf(error),
      invalid.length > 0 && `These indexes are invalid, so drop them: ${invalid.join(', ')}.`,
      rehearsal ? rehearsal.adviceOn(place.cause) : advise?.(this.#remains),
    ]
    return new MigrationError(lines.filter(Boolean).join('\n'), place)
  }
}
