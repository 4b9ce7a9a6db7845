import { BuildError } from '../common/errors.js'
import { type Cells, compile, type Query, type Statement } from './compiled.js'

/** A statement as any driver can send it. */
export interface EncodedStatement {
  sql: string
  /** In PostgreSQL's text form. The driver must send them as they are. */
  params: (string | null)[]
}

/** As `EncodedStatement`, for one that returns rows. */
export interface EncodedQuery<Row> extends EncodedStatement {
  /** Makes a row of the text of each column, in their order. */
  decodeRow(cells: readonly (string | null)[]): Row
}

/**
 * Gets a statement ready for a driver that tusq has no adapter for.
 * @example const { sql: text, params, decodeRow } = encode(sql.select(User))
 */
export function encode<S extends Statement>(
  statement: S,
): S extends Query<infer Row> ? EncodedQuery<Row> : EncodedStatement
export function encode(statement: Statement): EncodedStatement | EncodedQuery<unknown> {
  const { sql, params, reader, rest } = compile(statement)
  if (rest)
    throw new BuildError('This insert takes several statements. Give it fewer rows at a time.')
  const encoded = { sql, params: [...params] }
  return reader ? { ...encoded, decodeRow: (cells: Cells) => reader.read(cells) } : encoded
}
