import { BuildError, TransactionError } from '../../common/errors.js'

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
