import { BuildError } from '../common/errors.js'
import { Mismatch } from '../types/codecs/codec.js'

/** A body that has more faults than this is not read to its end. */
const MAX_ISSUES = 1000

/** What is wrong with one field of a body. It never quotes the value. */
export interface Issue {
  readonly message: string
  /** The keys and indexes that lead to the field. It is empty for the body itself. */
  readonly path: readonly (string | number)[]
}

export type Path = Issue['path']

/** The issues of one body. */
export class Issues {
  readonly list: Issue[] = []

  get isFull(): boolean {
    return this.list.length >= MAX_ISSUES
  }

  add(path: Path, message: string): void {
    if (!this.isFull) this.list.push({ message, path })
  }

  /** Gives what `read` gives, or notes why it refused. */
  attempt(path: Path, read: () => unknown): unknown {
    if (this.isFull) return undefined
    try {
      return read()
    } catch (error) {
      if (error instanceof BuildError) throw error
      // Any other error is from one of the user's maps, and may quote the value.
      const reason = error instanceof Mismatch ? error.message : 'the value is not valid'
      this.add(path, `${reason.charAt(0).toUpperCase()}${reason.slice(1)}.`)
      return undefined
    }
  }
}
