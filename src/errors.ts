/** The base of every error that tusq throws. */
export class TusqError extends Error {
  override name = 'TusqError'
}

/** A model, a statement or a call was put together wrongly. Nothing was sent. */
export class BuildError extends TusqError {
  override name = 'BuildError'
}

/** A value does not fit its SQL type. Nothing was sent. */
export class EncodeError extends TusqError {
  override name = 'EncodeError'
  readonly #value: unknown

  constructor(message: string, value: unknown, options?: ErrorOptions) {
    super(message, options)
    this.#value = value
  }

  /** The refused value. It can be read, but is never printed. */
  get value(): unknown {
    return this.#value
  }
}

/** What the server sent does not fit the declared type. The statement did run. */
export class DecodeError extends TusqError {
  override name = 'DecodeError'
}
