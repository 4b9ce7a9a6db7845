// Statements that the driver writes itself, or wraps around the user's.
import { BuildError, TransactionError } from '../common/errors.js'
import type { Cells, Compiled, RowReader } from '../render/compiled.js'

const cellReader: RowReader = { read: cells => cells, callsUserCode: false }

/** A statement for the primary, whose rows are read as `Cells`. */
export function command(sql: string, params: Cells = []): Compiled {
  return {
    sql,
    params,
    values: params,
    reader: cellReader,
    isReadOnly: false,
    isWrite: false,
    isScript: params.length === 0,
    isReusable: true,
    rest: undefined,
  }
}

/** A user's statement after a prefix such as EXPLAIN. It is never prepared. */
export function prefixed(prefix: string, compiled: Compiled): Compiled {
  const sql = `${prefix} ${compiled.sql}`
  return {
    ...compiled,
    sql,
    reader: cellReader,
    isScript: false,
    isReusable: false,
    rest: undefined,
  }
}

const transactionControl =
  /^\s*(?:begin|start\s+transaction|commit|end|abort|rollback)\b(?![^;]*\b(?:to|prepared)\b)[^;]*(?:;\s*)?$/i
const clientCopy = /(?:^|;)\s*copy\s[^;]*\b(?:from\s+stdin|to\s+stdout)\b/i

/** Refuses raw SQL that would take a connection out of the driver's hands. */
export function checkScript(sql: string): void {
  if (transactionControl.test(sql)) {
    throw new TransactionError('Raw SQL cannot begin or end a transaction. Use db.transaction.')
  }
  if (clientCopy.test(sql)) {
    throw new BuildError('Raw SQL cannot COPY from or to the client. Use db.copyIn or db.stream.')
  }
}
