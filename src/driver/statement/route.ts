// Sends a statement to where it belongs: the caller's transaction, or else one of the servers.
import type { Compiled } from '../../render/compiled.js'
import type { Adapter } from '../adapters/adapter.js'
import type { Call } from '../call.js'
import { inTurn } from '../transaction/turns.js'
import type { Result } from './result.js'
import { reserve, send, sendIn } from './send.js'

export function route(call: Call, compiled: Compiled): Promise<Result> {
  return inTurn(call, 'share', frame =>
    frame ? sendIn(call, frame, compiled) : sendAlone(call, compiled),
  )
}

export function mayUseReplica({ engine, primary }: Call, compiled: Compiled): boolean {
  return engine.servers.replicas.length > 0 && compiled.isReadOnly && !primary
}

/** Sends a statement that is in no transaction. */
export function sendAlone(call: Call, compiled: Compiled): Promise<Result> {
  if (!mayUseReplica(call, compiled)) return sendTo(call, call.engine.primary, compiled)
  return call.engine.servers.read(adapter => sendTo(call, adapter, compiled))
}

function sendTo(call: Call, adapter: Adapter, compiled: Compiled): Promise<Result> {
  return call.signal ? sendReserved(call, adapter, compiled) : send(call, adapter, compiled)
}

/** Behind other statements in a pipeline, this one could not be stopped until they had run. */
async function sendReserved(call: Call, adapter: Adapter, compiled: Compiled): Promise<Result> {
  const session = await reserve(call, adapter, compiled)
  try {
    return await send(call, session, compiled)
  } finally {
    session.release()
  }
}
