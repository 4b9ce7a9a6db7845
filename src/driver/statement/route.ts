// Sends a statement to where it belongs: the caller's transaction, or else one of the servers.
import type { Compiled } from '../../render/compiled.js'
import type { Call } from '../call.js'
import type { Pool } from '../pool/pool.js'
import { checkReplicated } from '../transaction/ending.js'
import type { Frame } from '../transaction/frame.js'
import { inTurn } from '../transaction/turns.js'
import { mayChangePath, needsGuard } from './raw-sql.js'
import type { Result } from './result.js'
import { sendScript } from './script.js'
import { send, sendIn, withLease } from './send.js'

export function route(call: Call, compiled: Compiled): Promise<Result> {
  if (!needsGuard(compiled)) return inTurn(call, 'statement', compiled, sendWhere)
  return inTurn(call, 'alone', compiled, sendScript)
}

function sendWhere(call: Call, frame: Frame | undefined, compiled: Compiled): Promise<Result> {
  if (!frame) return sendAlone(call, compiled)
  if (mayChangePath(compiled)) frame.forgetPath()
  return sendIn(call, frame, compiled)
}

export function mayUseReplica({ engine, primary }: Call, compiled: Compiled): boolean {
  return engine.servers.replicas.length > 0 && compiled.isReadOnly && !primary
}

/** Sends a statement that is in no transaction. */
export function sendAlone(call: Call, compiled: Compiled): Promise<Result> {
  const { servers } = call.engine
  if (!mayUseReplica(call, compiled)) return sendTo(call, servers.primary, compiled)
  return servers.read(pool => sendTo(call, pool, compiled))
}

/**
 * Behind other statements in a pipeline, one with a deadline could not be stopped until they had
 * run. And in the driver's own queue, nobody would see that it waits for a full pool.
 */
function sendTo(call: Call, pool: Pool, compiled: Compiled): Promise<Result> {
  if (!call.deadline && !pool.isFull) return send(call, pool, compiled)
  return withLease(call, pool, compiled, async lease => {
    const result = await send(call, lease, compiled)
    if (compiled.isWrite && lease.wasCancelled) await checkReplicated(call, lease)
    return result
  })
}
