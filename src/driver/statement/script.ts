// Sends raw SQL that might begin or end a transaction. Its text is read first, since a COMMIT
// cannot be taken back, but the last word has the status that the server reports.
import { CommitUnknownError } from '../../common/errors.js'
import type { Compiled } from '../../render/compiled.js'
import type { Call } from '../call.js'
import type { Lease } from '../pool/lease.js'
import { rollBack } from '../transaction/ending.js'
import type { Frame } from '../transaction/frame.js'
import { command } from './command.js'
import { leftOpenError, mayChangePath, refusalOf } from './raw-sql.js'
import type { Result } from './result.js'
import { send, withLease } from './send.js'

async function check(call: Call, lease: Lease, sql: string, frame?: Frame): Promise<void> {
  const isInside = frame !== undefined || lease.session.isInOuterTransaction === true
  let refusal = refusalOf(sql, isInside, false)
  const withEscapes = sql.includes("\\'") ? refusalOf(sql, isInside, true) : refusal
  if (!withEscapes !== !refusal) {
    const show = command('SHOW standard_conforming_strings')
    const [row] = (await send(call.with({ wanted: 1 }), lease, show, frame)).cells()
    if (row?.[0] === 'off') refusal = withEscapes
  }
  if (refusal) throw refusal
}

async function inFrame(call: Call, frame: Frame, script: Compiled): Promise<Result> {
  const { lease } = frame
  await check(call, lease, script.sql, frame)
  if (mayChangePath(script)) frame.forgetPath()
  const result = await send(call, lease, script, frame).finally(() => {
    if (lease.session.status !== 'idle') return
    const error = new CommitUnknownError(
      'Raw SQL ended the transaction around it, and may have committed a part of its work. ' +
        'Take its COMMIT or ROLLBACK out.',
    )
    frame.root.abandon(error)
    throw error
  })
  // In a failed transaction, the one thing that succeeds is a ROLLBACK TO.
  frame.failure = undefined
  return result
}

async function alone(call: Call, lease: Lease, script: Compiled): Promise<Result> {
  await check(call, lease, script.sql)
  if (lease.session.isInOuterTransaction) return await send(call, lease, script)
  try {
    const result = await send(call, lease, script)
    if (lease.session.status === 'open') throw leftOpenError()
    return result
  } catch (error) {
    if (lease.session.status === 'open') await rollBack(call, lease)
    throw error
  }
}

export function sendScript(
  call: Call,
  frame: Frame | undefined,
  script: Compiled,
): Promise<Result> {
  if (frame) return inFrame(call, frame, script)
  return withLease(call, call.engine.servers.primary, script, lease => alone(call, lease, script))
}
