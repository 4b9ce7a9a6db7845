// Interleaved rounds, so that a slow moment of the machine hits every entrant alike.

export type Trials = Map<string, () => unknown>

/** A ratio to the baseline: the median over the rounds, and their first and third quartiles. */
export interface Ratio {
  readonly median: number
  readonly low: number
  readonly high: number
}

/** Each entrant's milliseconds in each round. */
export type Times = Map<string, number[]>

const WARM_UP_ROUNDS = 3

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))] ?? Number.NaN
}

/** Park and Miller's generator, which gives the same numbers on every run. */
function seededRandom(): () => number {
  let state = 1
  return () => {
    state = (state * 48_271) % 2_147_483_647
    return state
  }
}

function shuffled<Item>(items: readonly Item[], random: () => number): Item[] {
  return items
    .map(item => ({ item, key: random() }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item)
}

export async function measure(
  trials: Trials,
  rounds: number,
  reset?: () => unknown,
): Promise<Times> {
  const times: Times = new Map([...trials.keys()].map(name => [name, []]))
  const random = seededRandom()
  // Code that warms up during a full collection seems to V8 to make lasting objects, and it may
  // then put them in the old generation for good. So a collection that is under way ends here.
  globalThis.gc?.()
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    // In a fixed order, one entrant would always collect the garbage of the same other.
    for (const [name, trial] of shuffled([...trials], random)) {
      await reset?.()
      const start = performance.now()
      await trial()
      if (round >= 0) times.get(name)?.push(performance.now() - start)
    }
  }
  return times
}

export function ratioOf(times: readonly number[], baseline: readonly number[]): Ratio {
  const ratios = times.map((time, round) => time / (baseline[round] ?? Number.NaN))
  return {
    median: quantile(ratios, 0.5),
    low: quantile(ratios, 0.25),
    high: quantile(ratios, 0.75),
  }
}

/** Makes `count` calls, with so many in flight at a time. */
export async function inFlight(
  width: number,
  count: number,
  call: (n: number) => unknown,
): Promise<void> {
  let next = 0
  const worker = async (): Promise<void> => {
    while (next < count) await call(next++)
  }
  await Promise.all(Array.from({ length: width }, worker))
}
