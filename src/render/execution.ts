import type { Deferred } from '../ast/deferred.js'

/** One run of a statement, for which its deferred parts are made. */
export class Execution {
  /** Whether it met a deferred part, so that the next execution may differ. */
  isUnique = false
  readonly #isRehearsal: boolean

  /** A rehearsal calls nothing, and takes the stand-ins. */
  constructor(isRehearsal = false) {
    this.#isRehearsal = isRehearsal
  }

  resolve<Part>(part: Deferred<Part>): Part {
    this.isUnique = true
    return this.#isRehearsal ? part.standIn : part.make(this)
  }
}
