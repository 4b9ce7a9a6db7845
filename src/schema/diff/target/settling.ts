import type { Answers } from '../answers.js'
import type { Sequence } from '../shapes.js'

/** What is at hand while a target is worked out. */
export interface Settling {
  readonly answers: Answers
  /** By a sequence's id, how many columns draw from it now. */
  readonly users: ReadonlyMap<string, number>
  /** The keys of the declared domains that have a default. */
  readonly filledDomains: ReadonlySet<string>
  /** The declared sequences by their declared keys, each with the id of the one that it continues. */
  readonly sequences: ReadonlyMap<string, Sequence>
}

/** How many new names a question offers. A flag may give any other. */
export const MAX_OFFERS = 3

/** Of the new things that an old one may have become, those that are most like it. */
export function likelyNames<Item>(
  added: readonly Item[],
  likeness: (item: Item) => number,
): Item[] {
  return added
    .map(item => ({ item, score: likeness(item) }))
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_OFFERS)
    .map(({ item }) => item)
}
