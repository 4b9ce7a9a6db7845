import { BuildError, DecodeError, EncodeError } from '../common/errors.js'
import { describe } from '../common/js-values.js'
import { checkOptions } from '../common/option-checks.js'
import { quoteName } from '../common/quote.js'
import type { Compiled } from '../render/compiled.js'
import { Channel } from '../types/channel.js'
import { Mismatch } from '../types/codecs/codec.js'
import { encodeValue } from '../types/encode.js'
import type { TypeInfo } from '../types/info.js'
import type { Listener, Listening, Unlisten } from './adapters/adapter.js'
import { asCall, type Call } from './call.js'
import { Deadline, GRACE_MS } from './deadline.js'
import type { Engine } from './engine.js'
import { callHook } from './options.js'
import { command } from './statement/command.js'
import { canceledError, connectionError, isEcho } from './statement/errors.js'
import { sendAlone } from './statement/route.js'
import { send } from './statement/send.js'
import { heldFrames, runDetached } from './transaction/ambient.js'

/** The options of `db.listen`. */
export interface ListenOptions {
  /** Called when a lost connection is back. Whatever was sent in between is lost. */
  readonly onGap?: (() => unknown) | undefined
  /** Gets what the listener throws, and payloads that cannot be read. `console.error` by default. */
  readonly onError?: ((error: unknown) => void) | undefined
}

/** A listener on a channel. */
export interface Subscription extends AsyncDisposable {
  /** Stops listening. */
  close(): Promise<void>
}

/** PostgreSQL's limit, with the default page size. */
const MAX_PAYLOAD_BYTES = 7999

function checkChannel<T extends TypeInfo>(channel: Channel<T>): Channel<T> {
  if (channel instanceof Channel) return channel
  throw new BuildError(
    `Expected what sql.channel(name, type) returns, but got ${describe(channel)}.`,
  )
}

export function notifyCommand<T extends TypeInfo>(channel: Channel<T>, payload: unknown): Compiled {
  const { name, type } = checkChannel(channel)
  const text = encodeValue(type, payload, `the channel ${name}`) ?? ''
  if (new TextEncoder().encode(text).length > MAX_PAYLOAD_BYTES) {
    throw new EncodeError(
      `The payload for the channel ${name} is over ${MAX_PAYLOAD_BYTES} bytes. Send a key instead.`,
      payload,
    )
  }
  return command('SELECT pg_notify($1, $2)', [name, text])
}

function decodePayload<T extends TypeInfo>({ name, type }: Channel<T>, text: string): T['value'] {
  try {
    return type.decode(text)
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error
    throw new DecodeError(`Cannot read a payload of the channel ${name}: ${error.message}.`)
  }
}

export async function listen<T extends TypeInfo>(
  engine: Engine,
  channel: Channel<T>,
  listener: (payload: T['value']) => unknown,
  options: ListenOptions = {},
): Promise<Subscription> {
  const checked = checkChannel(channel)
  if (typeof listener !== 'function') throw new BuildError('listen takes a channel and a callback.')
  checkOptions(options, ['onGap', 'onError'], 'listen')
  const report = (error: unknown): void => callHook(options.onError ?? console.error, error)
  const deliver = (callback: () => unknown): void =>
    runDetached(() => callHook(callback, undefined, report))

  const handlers: Listener = {
    onPayload: text => deliver(() => listener(decodePayload(checked, text))),
    onGap: () => deliver(() => options.onGap?.()),
  }
  const stop = await asCall(engine, call => subscribe(call, checked.name, handlers))

  async function close(): Promise<void> {
    if (!engine.resources.delete(resource)) return
    // The listener is off at once. The server's answer is not worth a long wait.
    const patience = new Deadline({ timeout: GRACE_MS, within: [engine.shutdown] })
    await patience.waitFor(stop())
    patience.end()
  }
  const resource = { isInUse: true, end: close }
  engine.resources.add(resource)
  return { close, [Symbol.asyncDispose]: close }
}

/** Gives the function that stops listening. */
async function subscribe(call: Call, name: string, listener: Listener): Promise<Unlisten> {
  const statement = command(`LISTEN ${quoteName(name)}`)
  const { engine, deadline = engine.shutdown } = call
  let listening: Listening | undefined
  try {
    if (engine.primary.listensOnSession) await listenOnSession(call, statement)
    listening = engine.primary.listen(name, listener)
    return await deadline.race(listening.started, expiry => canceledError(statement, expiry))
  } catch (error) {
    // It may yet succeed, with nobody there to close it.
    listening?.started.then(stop => stop()).catch(() => {})
    if (deadline.expiry) listening?.giveUp()
    throw connectionError(error)
  }
}

/** LISTEN has to run on whatever holds the only session, and again if that is rolled back. */
async function listenOnSession(call: Call, statement: Compiled): Promise<void> {
  const { primary, sandbox } = call.engine
  const [frame = sandbox] = heldFrames(primary.instance)
  if (!frame) {
    await sendAlone(call, statement)
    return
  }
  frame.listens.push(statement.sql)
  await send(call, frame.lease, statement).catch(error => {
    if (!isEcho(error)) throw error
  })
}
