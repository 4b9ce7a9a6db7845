// All that a driver has to do: carry text to the database and back.
import type { ReadCells, RowReader } from '../../render/compiled.js'

export interface Request {
  readonly sql: string
  readonly params: readonly (string | null)[]
  /** May hold several statements, and has no parameters. */
  readonly isScript: boolean
  readonly prepare: boolean
  /** Never set for an adapter that cannot cancel. */
  readonly signal: AbortSignal | undefined
  /** An adapter may hand over, in place of a column's text, what its decoder would make of it. */
  readonly decoders?: RowReader['decoders']
  /** Does not throw. */
  readonly onRow: (cells: ReadCells) => void
}

export interface Outcome {
  readonly count: number | null
  /** The command tag. Only its first word is the same on both drivers. */
  readonly command: string | null
  readonly columns: readonly { readonly name: string }[] | null
}

/** `COPY target FROM STDIN options`, with all of its data. */
export interface CopyRequest {
  readonly target: string
  readonly options: string
  readonly data: string
  readonly signal?: AbortSignal | undefined
  /** Called once the data is on its way. */
  readonly onSent?: () => void
}

/** Runs statements in the order of the calls. It rejects with its driver's own errors. */
export interface Executor {
  run(request: Request): Promise<Outcome>
}

/** One connection, for the holder alone. */
export interface Session extends Executor {
  /** Gives the number of rows. */
  copyIn(request: CopyRequest): Promise<number>
  /** Hands the connection back. Any transaction that is still open is rolled back. */
  release(): void
}

/** What a server error says, under the same names on both drivers. */
export interface ServerError {
  readonly severity: string
  readonly code: string
  readonly message: string
  readonly detail?: string | undefined
  readonly hint?: string | undefined
  readonly position?: string | undefined
  readonly where?: string | undefined
  readonly routine?: string | undefined
  readonly schema?: string | undefined
  readonly table?: string | undefined
  readonly column?: string | undefined
  readonly constraint?: string | undefined
}

export interface Listener {
  onPayload(payload: string): void
  /** The connection was lost and is back. */
  onGap(): void
}

export interface Adapter extends Executor {
  /** The driver's instance. Two databases on one instance share their transactions. */
  readonly instance: object
  readonly canCancel: boolean
  readonly canPrepare: boolean
  /** Whether there is just one connection, so that holding it makes everything else wait. */
  readonly hasOneSession: boolean
  reserve(signal?: AbortSignal): Promise<Session>
  /** Gives the function that stops listening. `held` is the only session, if the caller holds it. */
  listen(
    channel: string,
    listener: Listener,
    held: Session | undefined,
  ): Promise<() => Promise<void>>
  /** The fields of an error, if it came from the server. */
  serverError(error: unknown): ServerError | undefined
  /** Closes the instance, unless it is the user's. */
  close(): Promise<void>
}
