// GENERATE_PAIRS=500 runs more of them, from TEST_SEED on.
import { expect, test } from 'vitest'
import { randomPair } from './random-schemas.js'
import { type Change, useChanges } from './support.js'

const { change, rows } = useChanges({ isThorough: true })

const first = Number(process.env.TEST_SEED ?? 1)
const seeds = Array.from({ length: Number(process.env.GENERATE_PAIRS ?? 10) }, (_, n) => first + n)

/** Takes the conversions that are offered, as a user would who agrees with them. */
async function changeAsOffered(pair: Change): Promise<void> {
  await change(pair).catch(error => {
    const offers = Array.from(`${error.message}`.matchAll(/^ {2}--using (['"]?)(.*)\1$/gm))
    if (offers.length === 0) throw error
    return change({
      ...pair,
      using: offers.map(([, , text = '']) => text.replaceAll("'\\''", "'")),
    })
  })
}

test.each(seeds)('takes the rows of random schema %i to the next', async seed => {
  const pair = randomPair(seed)
  await changeAsOffered(pair.change)
  for (const check of pair.checks) expect(await rows(check), check).toEqual(['(1)', '(2)', '(3)'])
})
