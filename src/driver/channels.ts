import { BuildError, DecodeError, EncodeError } from '../common/errors.js'
import { describe } from '../common/js-values.js'
import { checkOptions } from '../common/option-checks.js'
import type { Compiled } from '../render/compiled.js'
import { Channel } from '../types/channel.js'
import { Mismatch } from '../types/codecs/codec.js'
import { encodeValue } from '../types/encode.js'
import type { Engine } from './engine.js'
import { callHook } from './options.js'
import { command } from './statement/command.js'
import { connectionError } from './statement/errors.js'
import { runDetached } from './transaction/ambient.js'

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

function checkChannel(channel: unknown): Channel {
  if (channel instanceof Channel) return channel
  throw new BuildError(
    `Expected what sql.channel(name, type) returns, but got ${describe(channel)}.`,
  )
}

export function notifyCommand(channel: unknown, payload: unknown): Compiled {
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

function decodePayload({ name, type }: Channel, text: string): unknown {
  try {
    return type.decode(text)
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error
    throw new DecodeError(`Cannot read a payload of the channel ${name}: ${error.message}.`)
  }
}

export async function listen<Payload>(
  engine: Engine,
  channel: unknown,
  listener: (payload: Payload) => unknown,
  options: ListenOptions = {},
): Promise<Subscription> {
  const checked = checkChannel(channel)
  if (typeof listener !== 'function') throw new BuildError('listen takes a channel and a callback.')
  checkOptions(options, ['onGap', 'onError'], 'listen')
  const report = (error: unknown): void => callHook(options.onError ?? console.error, error)
  const deliver = (callback: () => unknown): void =>
    runDetached(() => callHook(callback, undefined, report))

  // With one connection, LISTEN has to run on whatever holds it.
  const session = engine.primary.hasOneSession ? engine.locate(undefined)?.session : undefined
  const stop = await engine.primary
    .listen(
      checked.name,
      {
        onPayload: text => deliver(() => listener(decodePayload(checked, text) as Payload)),
        onGap: () => deliver(() => options.onGap?.()),
      },
      session,
    )
    .catch(error => {
      throw connectionError(error)
    })

  const close = async (): Promise<void> => {
    if (engine.resources.delete(close)) await stop()
  }
  engine.resources.add(close)
  return { close, [Symbol.asyncDispose]: close }
}
