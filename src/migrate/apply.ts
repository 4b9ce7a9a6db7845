// Runs one file, and records it.
import { QueryError } from '../common/errors.js'
import { quoteLiteral, quoteName } from '../common/quote.js'
import type { Connection } from './connection.js'
import type { Context } from './context.js'
import { MigrationError } from './error.js'
import { takeLock } from './lock.js'
import { beginsTransaction, commits, endsTransaction, type Script } from './script/plan.js'
import type { ScriptStatement } from './script/split.js'
import { countLineBreaks } from './script/tokens.js'
import { entryOf } from './status.js'

/** The SQL that sets a session up for a file, and the SQL that puts it back as it was. */
export interface SessionScripts {
  readonly enter: string
  readonly restore: string
}

function setConfig(name: string | null | undefined, value: string | null | undefined): string {
  return `SELECT pg_catalog.set_config(${quoteLiteral(`${name}`)}, ${quoteLiteral(`${value}`)}, false)`
}

export async function sessionScripts({ connection, schemas }: Context): Promise<SessionScripts> {
  const [[path, user, role] = []] = await connection.query(
    "SELECT current_setting('search_path'), session_user, current_setting('role')",
  )
  const own = await connection.query(`
    SELECT name, current_setting(name) FROM pg_catalog.pg_settings
    WHERE source = 'session' AND name NOT LIKE 'transaction%'`)
  return {
    enter: setConfig('search_path', [quoteName(schemas[0]), path].filter(Boolean).join(', ')),
    restore: [
      setConfig('session_authorization', user),
      'RESET ALL',
      ...own.map(([name, value]) => setConfig(name, value)),
      setConfig('role', role),
    ].join('; '),
  }
}

function lineOf(error: unknown, { sql, line, copy }: ScriptStatement): number {
  if (!(error instanceof QueryError)) return line
  const [, row] = /^COPY .*?, line (\d+)/m.exec(error.context ?? '') ?? []
  if (copy) return row ? copy.dataLine + Number(row) - 1 : line
  // The server counts characters, where JavaScript counts UTF-16 units.
  const position = error.position ?? 0
  const before = Array.from(sql.slice(0, 2 * position)).slice(0, position)
  return line + countLineBreaks(before.slice(0, -1).join(''))
}

/** How far a file has come, which decides what a failure leaves behind. */
interface Run {
  statement: ScriptStatement | undefined
  hasCommitted: boolean
}

async function runStatements(connection: Connection, script: Script, run: Run): Promise<void> {
  let isOpen = false
  for (const statement of script.statements) {
    run.statement = statement
    run.hasCommitted ||= !script.isInTransaction || commits(statement)
    await (statement.copy ? connection.copyIn(statement.copy) : connection.run(statement.sql))
    if (beginsTransaction(statement)) isOpen = true
    if (!endsTransaction(statement)) continue
    isOpen = false
    if (script.isInTransaction) await connection.run('BEGIN')
  }
  run.statement = undefined
  if (isOpen && !script.isInTransaction) await connection.run('COMMIT')
}

/** A failed CREATE INDEX CONCURRENTLY leaves one, which IF NOT EXISTS would take for done. */
async function invalidIndexes(connection: Connection): Promise<string[]> {
  const sql = `
    SELECT indexrelid::regclass FROM pg_catalog.pg_index
    JOIN pg_catalog.pg_class ON oid = indexrelid WHERE NOT indisvalid AND relkind = 'i'`
  const rows = await connection.query(sql).catch(() => [])
  return rows.map(([name]) => `${name}`)
}

function failure(
  error: unknown,
  { file }: Script,
  { statement, hasCommitted }: Run,
  invalid: readonly string[],
): Error {
  const isSyntaxError = error instanceof QueryError && error.kind === 'syntax_error'
  const needsNoTransaction = error instanceof QueryError && /^(25001|2D000)$/.test(error.code)
  const lines = [
    error instanceof Error ? error.message : String(error),
    needsNoTransaction && `To run it so, put executeInTransaction=false in ${file.path}.conf.`,
    isSyntaxError && statement?.sql.includes('\u00a0') && 'It has no-break spaces: use plain ones.',
    invalid.length > 0 && `These indexes are invalid, so drop them: ${invalid.join(', ')}.`,
    hasCommitted
      ? 'The file may be partly applied. Undo what it did, run repair, and then migrate again.'
      : 'Its transaction left nothing half done. Mend the cause, and run migrate again.',
  ]
  const place = { file: file.path, line: statement && lineOf(error, statement), cause: error }
  return new MigrationError(lines.filter(Boolean).join('\n'), place)
}

/** Gives how many milliseconds the file took. */
export async function apply(
  context: Context,
  script: Script,
  session: SessionScripts,
): Promise<number> {
  const { connection, history } = context
  const entry = entryOf(script.file)
  // Written first, so that a runner that is killed half way leaves a trace.
  const failedRank = script.isAtomic ? undefined : await history.add(entry, false)
  const run: Run = { statement: undefined, hasCommitted: false }

  const work = async (): Promise<number> => {
    const start = performance.now()
    await runStatements(connection, script, run)
    // Deferred triggers are to see the file's own settings.
    if (script.isInTransaction) await connection.run('SET CONSTRAINTS ALL IMMEDIATE')
    const durationMs = Math.round(performance.now() - start)
    await connection.run(session.restore)
    // DISCARD ALL lets go of the lock.
    if (!script.isInTransaction) await takeLock(context)
    if (failedRank === undefined) await history.add(entry, true, durationMs)
    else await history.markSucceeded(failedRank, durationMs)
    return durationMs
  }

  try {
    await connection.run(session.enter)
    return await (script.isInTransaction ? connection.transaction(work) : work())
  } catch (error) {
    if (!script.isInTransaction) await connection.tidy('ROLLBACK')
    await connection.tidy(session.restore)
    // If it stays, the next run says what to do.
    if (failedRank !== undefined && !run.hasCommitted)
      await history.remove(failedRank).catch(() => {})
    const invalid = script.isInTransaction ? [] : await invalidIndexes(connection)
    throw failure(error, script, run, invalid)
  } finally {
    await connection.tidy('CLOSE ALL; DISCARD TEMP')
  }
}
