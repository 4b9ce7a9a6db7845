// The driver keeps the last 2,000 texts that it saw, and as many that it prepared, whatever their
// length. This bounds both in size.
import type postgres from 'postgres'

/** As many as the driver prepares on one connection. */
const MAX_TEMPLATES = 1000

/** As many as the driver remembers. */
const DRIVER_TEXTS = 2000

/** Up to this length, a bound on the number of texts is a bound on their size. */
const SHORT_TEXT = 4096

/** The most characters of longer texts that are prepared, and the most that are remembered. */
const LONG_TEXTS_BUDGET = 4 * 1024 * 1024

/** A `$1` inside a string may be the one that is cut out. It is put back all the same. */
function split(sql: string, parameterCount: number): TemplateStringsArray {
  const pieces: string[] = []
  let start = 0
  for (let number = 1; number <= parameterCount; number++) {
    const at = sql.indexOf(`$${number}`, start)
    if (at < 0) break
    pieces.push(sql.slice(start, at))
    start = at + `$${number}`.length
  }
  pieces.push(sql.slice(start))
  return Object.assign(pieces, { raw: pieces })
}

class Budget {
  readonly texts = new Set<string>()
  characters = 0

  add(text: string): void {
    this.texts.add(text)
    this.characters += text.length
  }
}

let fillerCount = 0

export class StatementTexts {
  readonly #templates = new Map<string, TemplateStringsArray>()
  readonly #prepared = new Budget()
  #seen = new Budget()

  constructor(
    private readonly pool: postgres.Sql,
    /** Whether the user runs statements on the pool too. */
    readonly isShared = false,
  ) {}

  /** Notes a text that the driver is about to get, and says whether to prepare it. */
  admit(text: string, mayPrepare: boolean): boolean {
    if (text.length <= SHORT_TEXT || this.#prepared.texts.has(text)) return mayPrepare
    if (!this.#seen.texts.has(text)) {
      const wasWithinBudget = this.#seen.characters <= LONG_TEXTS_BUDGET
      this.#seen.add(text)
      if (wasWithinBudget && this.#seen.characters > LONG_TEXTS_BUDGET) {
        setImmediate(() => this.#displace())
      }
      return false
    }
    // Only a long text that comes again earns a place.
    if (!mayPrepare || this.#prepared.characters + text.length > LONG_TEXTS_BUDGET) return false
    this.#prepared.add(text)
    return true
  }

  /**
   * The driver finds the prepared statement of a tagged template by identity, which is much faster
   * than by its text. So each text gets one template, which the driver joins up to the same text.
   * There is none if the parameters do not first appear in order.
   */
  templateOf(sql: string, parameterCount: number): TemplateStringsArray | undefined {
    let template = this.#templates.get(sql)
    if (!template) {
      template = split(sql, parameterCount)
      if (this.#templates.size >= MAX_TEMPLATES) this.#templates.clear()
      this.#templates.set(sql, template)
    }
    return template.length === parameterCount + 1 ? template : undefined
  }

  /** The driver forgets a text only for a newer one. It notes a cancelled one, but sends nothing. */
  #displace(): void {
    this.#seen = new Budget()
    for (let count = 0; count < DRIVER_TEXTS; count++) {
      const filler = this.pool.unsafe(`-- ${++fillerCount}`, [], { simple: false })
      filler.cancel()
      filler.catch(() => {})
    }
  }
}
