import { BuildError } from '../common/errors.js'
import { checkOptions } from '../common/option-checks.js'
import type { Adapter } from './adapters/adapter.js'
import { checkCount, RUN_OPTIONS, type RunOptions } from './options.js'

const NO_OPTIONS: RunOptions = {}

/** How a statement is to be run. A call with options must be ended, to stop its timer. */
export class Call {
  readonly prepare: boolean
  readonly primary: boolean
  /** Aborts when the user's signal does, or when the timeout runs out. */
  readonly signal: AbortSignal | undefined
  readonly end: (() => void) | undefined = undefined

  /** `wanted` is how many of the rows are needed. */
  constructor(
    readonly wanted: number,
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

  unprepared(): Call {
    return new Call(this.wanted, { prepare: false, primary: this.primary, signal: this.signal })
  }
}

export const EVERY_ROW = Number.POSITIVE_INFINITY

/** Checks a user's options and starts the call. `others` are the method's own further options. */
export function startCall(
  { canCancel }: Adapter,
  wanted: number,
  options: RunOptions | undefined,
  others: readonly string[] = [],
): Call {
  if (options === undefined) return new Call(wanted)
  checkOptions(options, [...RUN_OPTIONS, ...others], 'this call')
  const { signal, timeout } = options
  checkCount(timeout, 'timeout')
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw new BuildError("signal takes an AbortSignal, such as an AbortController's signal.")
  }
  if (!canCancel && !signal?.aborted && (signal || timeout)) {
    throw new BuildError(
      'PGlite cannot cancel a statement, so it takes no signal and no timeout. ' +
        'Pass them only if db.canCancel is true.',
    )
  }
  return new Call(wanted, options)
}
