// Every random decision goes through here and is recorded. To shrink a case is to edit that record
// and write the case again, so a shrunk case is as well formed as any other, and no feature needs a
// shrinker of its own.

/** One decision, with those that were made because of it. */
export interface Decision {
  /** Decisions with the same label can stand in for each other. */
  readonly label: string
  choice?: string
  readonly parts: Decision[]
}

type Option = string | number | { readonly name: string }
type Alternatives<Result> = Record<string, readonly [weight: number, write: () => Result]>

function nameOf(option: Option): string {
  return typeof option === 'object' ? option.name : String(option)
}

/** Numbers in [0, 1) from a Weyl sequence, each mixed as MurmurHash3 finishes a hash. */
function randomNumbers(seeds: readonly number[]): () => number {
  function mix(bits: number): number {
    const once = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b)
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35)
    return (twice ^ (twice >>> 16)) >>> 0
  }
  let state = seeds.reduce((mixed, seed) => mix(mixed + seed + 1), 0)
  return () => {
    state = (state + 0x9e3779b9) >>> 0
    return mix(state) / 2 ** 32
  }
}

/** Where a replayed record is silent, the first option is taken. So list the simplest first. */
export class Choices {
  readonly record: Decision = { label: 'case', parts: [] }
  readonly #random: (() => number) | undefined
  #current = this.record
  #replayed: Decision | undefined

  private constructor(random?: () => number, replayed?: Decision) {
    this.#random = random
    this.#replayed = replayed
  }

  static seeded(...seeds: number[]): Choices {
    return new Choices(randomNumbers(seeds))
  }

  static replaying(record: Decision): Choices {
    return new Choices(undefined, record)
  }

  /** Keeps the decisions of `write` together, so that they shrink as one. */
  part<Result>(label: string, write: () => Result): Result {
    const [parent, replayed] = [this.#current, this.#replayed]
    this.#replayed = replayed?.parts[parent.parts.length]
    this.#current = { label, parts: [] }
    parent.parts.push(this.#current)
    const result = write()
    this.#current = parent
    this.#replayed = replayed
    return result
  }

  pick<T extends Option>(options: readonly T[], weightOf: (option: T) => number = () => 1): T {
    return this.part('', () => this.#decide(options, weightOf))
  }

  /** Runs one of the alternatives. One whose weight is 0 is ruled out. */
  oneOf<Result>(alternatives: Alternatives<Result>): Result {
    const options = Object.entries(alternatives)
      .map(([name, [weight, write]]) => ({ name, weight, write }))
      .filter(({ weight }) => weight > 0)
    return this.part('', () => this.#decide(options, option => option.weight).write())
  }

  maybe<Result>(probability: number, write: () => Result): Result | undefined {
    return this.oneOf({ no: [1 - probability, () => undefined], yes: [probability, write] })
  }

  chance(probability: number): boolean {
    return this.maybe(probability, () => true) ?? false
  }

  list<Item>(min: number, max: number, write: (index: number) => Item): Item[] {
    return this.part('list', () => {
      const wanted = this.#random
        ? min + Math.floor(this.#random() * (max - min + 1))
        : (this.#replayed?.parts.length ?? 0)
      const length = Math.max(min, Math.min(max, wanted))
      return Array.from({ length }, (_, index) => this.part('item', () => write(index)))
    })
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const left = [...items]
    return this.part('', () => items.flatMap(() => left.splice(this.pick([...left.keys()]), 1)))
  }

  #decide<T extends Option>(options: readonly T[], weightOf: (option: T) => number): T {
    let chosen: T | undefined
    if (this.#random) {
      let rest = this.#random() * options.reduce((sum, option) => sum + weightOf(option), 0)
      chosen = options.find(option => {
        rest -= weightOf(option)
        return rest < 0
      })
    } else {
      chosen = options.find(option => nameOf(option) === this.#replayed?.choice)
    }
    chosen ??= options[0]
    if (chosen === undefined) throw new Error('The grammar has nothing to choose from.')
    this.#current.choice = nameOf(chosen)
    return chosen
  }
}
