// The only way in which a release's SQL text may change: it failed, or it was wrong.

export interface Correction {
  /** How its line under "SQL text" in docs/upgrading.md starts: at least the first sentence. */
  readonly line: string
  /** The new text of each entry that it changes, in the form of recorded/corpus.sql. */
  readonly entries: Readonly<Record<string, string>>
}

/** By the version whose corpus they correct. Of two for one entry, the later holds. */
export const corrections: Readonly<Record<string, readonly Correction[]>> = {
  '0.1.0': [],
}
