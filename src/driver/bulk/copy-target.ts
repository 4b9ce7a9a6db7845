// COPY is not quite an insert. This asks the catalog whether the two would differ on a table.
import type { Call } from '../call.js'
import { command } from '../statement/command.js'
import { transmit } from '../statement/send.js'
import type { Frame } from '../transaction/frame.js'

export interface CopyTarget {
  /** Quoted. */
  readonly table: string
  /** Whether the role may use COPY at all. */
  readonly mayCopy: boolean
  /** COPY refuses views and row-level security, and passes over rules. */
  readonly needsInsert: boolean
  /** COPY would take a value for these columns, where an insert refuses it. */
  readonly identityColumns: readonly string[]
  /** A key to the table itself is checked, and a trigger fires, at the end of each statement. */
  readonly needsOneStatement: boolean
  /** Whether rows can be gathered in a temporary table. */
  readonly mayStage: boolean
}

const INSERT_TRIGGER = 4
const ROW_TRIGGER = 1
const INSERT_RULE = 3

const FACTS = `SELECT
  c.relkind = 'v' OR pg_catalog.row_security_active(c.oid) OR c.relhasrules AND EXISTS (
    SELECT FROM pg_catalog.pg_rewrite WHERE ev_class = c.oid AND ev_type = '${INSERT_RULE}'),
  (SELECT pg_catalog.json_agg(attname) FROM pg_catalog.pg_attribute
    WHERE attrelid = c.oid AND attidentity = 'a'),
  c.relhastriggers AND EXISTS (
    SELECT FROM pg_catalog.pg_trigger WHERE tgrelid = c.oid AND tgenabled <> 'D' AND (
      tgconstrrelid = c.oid AND NOT tginitdeferred
      OR tgtype & ${INSERT_TRIGGER | ROW_TRIGGER} = ${INSERT_TRIGGER})),
  c.relkind IN ('r', 'p')
    AND pg_catalog.has_database_privilege(pg_catalog.current_database(), 'TEMP'),
  pg_catalog.pg_has_role('pg_read_server_files', 'USAGE')
FROM pg_catalog.pg_class c WHERE c.oid = pg_catalog.to_regclass($1)`

/** The hooks do not hear of this question, which is no part of the user's work. */
export async function inspectTarget(call: Call, frame: Frame, table: string): Promise<CopyTarget> {
  const answer = await transmit(call, frame.lease, command(FACTS, [table]), frame)
  // If there is no such table, COPY will say so.
  const [needsInsert, identityColumns, needsOneStatement, mayStage, mayReadFiles] =
    answer.cells()[0] ?? []
  return {
    table,
    mayCopy: !call.engine.primary.copiesFromFile || mayReadFiles !== 'f',
    needsInsert: needsInsert === 't',
    identityColumns: JSON.parse(identityColumns ?? '[]'),
    needsOneStatement: needsOneStatement === 't',
    // A transaction that has used a temporary table cannot be prepared.
    mayStage: mayStage === 't' && !frame.root.isTwoPhase,
  }
}
