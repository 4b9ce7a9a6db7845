// Statements that the driver writes itself, or wraps around the user's.
import type { Cells, Compiled, RowReader } from '../../render/compiled.js'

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

/** As `command`, for one statement whose text will not come again. */
export function unprepared(sql: string, params: Cells = []): Compiled {
  return { ...command(sql, params), isReusable: false }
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
