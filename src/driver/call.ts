import { BuildError } from '../common/errors.js'
import { checkOptions } from '../common/option-checks.js'
import type { Engine } from './engine.js'
import { checkCount, RUN_OPTIONS, type RunOptions } from './options.js'
import type { Frame } from './transaction/frame.js'

export const EVERY_ROW = Number.POSITIVE_INFINITY

const NO_OPTIONS: RunOptions = {}

/** One use of a method such as `db.all`: all that the steps of its statements need to know. */
export class Call {
  readonly prepare: boolean
  readonly primary: boolean
  /** Aborts when the user's signal does, or when the timeout runs out. */
  readonly signal: AbortSignal | undefined
  /** Stops the timer of a call that has one. */
  readonly end: (() => void) | undefined = undefined

  constructor(
    readonly engine: Engine,
    /** The frame of the `tx` that it was made on. A call on `db` has none. */
    readonly bound: Frame | undefined,
    /** How many of the rows are needed. */
    readonly wanted = EVERY_ROW,
    { prepare = true, primary = false, signal, timeout }: RunOptions = NO_OPTIONS,
  ) {
    this.prepare = prepare
    this.primary = primary
    this.signal = signal
    if (timeout === undefined || signal?.aborted) return

    const controller = new AbortController()
    const expire = (): void =>
      controller.abort(new DOMException(`The timeout of ${timeout} ms ran out`, 'TimeoutError'))
    const forward = (): void => controller.abort(signal?.reason)
    const timer = setTimeout(expire, timeout)
    signal?.addEventListener('abort', forward)
    this.signal = controller.signal
    this.end = () => {
      clearTimeout(timer)
      signal?.removeEventListener('abort', forward)
    }
  }

  /** The frame that its statements would now run in, if any. */
  locate(): Frame | undefined {
    return this.engine.locate(this.bound)
  }

  /** The same call, for its statements in a transaction that it has begun. */
  within(frame: Frame): Call {
    return new Call(this.engine, frame, this.wanted, this)
  }

  unprepared(): Call {
    return new Call(this.engine, this.bound, this.wanted, { ...this, prepare: false })
  }

  /** For the statements around the user's, such as BEGIN, to which no option applies. */
  plain(): Call {
    return new Call(this.engine, this.bound)
  }
}

/** Checks a user's options and starts the call. `others` are the method's own further options. */
export function startCall(
  engine: Engine,
  bound: Frame | undefined,
  wanted: number,
  options: RunOptions | undefined,
  others: readonly string[] = [],
): Call {
  if (options === undefined) return new Call(engine, bound, wanted)
  checkOptions(options, [...RUN_OPTIONS, ...others], 'this call')
  const { signal, timeout } = options
  checkCount(timeout, 'timeout')
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw new BuildError("signal takes an AbortSignal, such as an AbortController's signal.")
  }
  if (!engine.primary.canCancel && !signal?.aborted && (signal || timeout)) {
    throw new BuildError(
      'PGlite cannot cancel a statement, so it takes no signal and no timeout. ' +
        'Pass them only if db.canCancel is true.',
    )
  }
  return new Call(engine, bound, wanted, options)
}
