// Runs many cases from one seed. A case is one subject that one oracle checks, however many
// statements that takes. Its number and the seed are enough to write it again.
import { Choices } from './engine/choices.js'
import type { Lab } from './engine/lab.js'
import type { AnyOracle } from './engine/oracle.js'
import { Trial } from './engine/trial.js'
import type { Verdict } from './engine/verdict.js'
import { randomTables } from './grammar/tables.js'
import { compileSample } from './oracles/compiled.js'

/** The cases of a round share their tables. */
const ROUND = 200
const COMPILED_AT_ONCE = 100

export interface Plan {
  readonly seed: number
  /** The number of the first case. */
  readonly first: number
  readonly cases: number
  readonly oracles: readonly AnyOracle[]
  /** Before each case whose number is a multiple of this, a sample of statements is compiled. */
  readonly compileEvery: number
  /** Whether to shrink and report a case, given how many have ended in that way before. */
  readonly isWanted: (verdict: Verdict, earlier: number) => boolean
  readonly report: (text: string) => void
  /** Ends the run early, with the tally so far. */
  readonly signal?: AbortSignal
}

interface Count {
  cases: number
  /** The number of the first of them. */
  readonly first: number
}

/** For each kind of verdict, the cases that had each summary. */
export type Tally = Record<Verdict['kind'], Map<string, Count>>

export function total(counts: ReadonlyMap<string, Count>): number {
  return [...counts.values()].reduce((sum, count) => sum + count.cases, 0)
}

function oracleOf(oracles: readonly AnyOracle[], seed: number, number: number): AnyOracle {
  const weighted = oracles.map(oracle => [oracle.name, [oracle.weight, () => oracle]] as const)
  return Choices.seeded(seed, number, 0).oneOf(Object.fromEntries(weighted))
}

export async function campaign(lab: Lab, plan: Plan): Promise<Tally> {
  const { seed, first, cases, compileEvery } = plan
  const oracles = plan.oracles.filter(({ needs }) => !needs || lab.offers.has(needs))
  const tally: Tally = {
    passed: new Map(),
    refused: new Map(),
    'bad data': new Map(),
    fault: new Map(),
  }

  /** Counts a verdict, and tells if it is to be reported. */
  function count(number: number, oracle: string, verdict: Verdict): boolean {
    const summary = verdict.summary || oracle
    const counted = tally[verdict.kind].get(summary) ?? { cases: 0, first: number }
    tally[verdict.kind].set(summary, counted)
    return plan.isWanted(verdict, counted.cases++)
  }

  function report(
    number: number,
    { verdict, program }: { verdict: Verdict; program: string },
  ): void {
    const heading = `Seed ${seed}, case ${number}: ${verdict.summary}\n${verdict.details}`
    plan.report(`${heading.replace(/^/gm, '// ')}\n${program}`)
  }

  let trial: Trial | undefined
  for (let number = first; number < first + cases && !plan.signal?.aborted; number++) {
    if (!trial || number % ROUND === 0) {
      const choose = Choices.seeded(seed, Math.floor(number / ROUND))
      trial = await Trial.on(lab, randomTables(choose, lab.offers.has('after 0.1.0')))
    }
    if (number % compileEvery === 0) {
      const sample = Array.from({ length: COMPILED_AT_ONCE }, (_, index) =>
        Choices.seeded(seed, number + index, 2),
      )
      for (const sampled of await compileSample(trial, sample)) {
        if (count(number, 'compiled', sampled.verdict)) report(number, sampled)
      }
    }
    const oracle = oracleOf(oracles, seed, number)
    const choose = Choices.seeded(seed, number, 1)
    const verdict = await trial.run(oracle, trial.write(oracle, choose))
    if (count(number, oracle.name, verdict))
      report(number, await trial.shrunk(oracle, choose.record, verdict))
  }
  return tally
}
