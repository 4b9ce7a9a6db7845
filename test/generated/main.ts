// The long run, `npm run test:generated`. CONTRIBUTING.md lists its options.
import { parseArgs } from 'node:util'
import { campaign, total } from './campaign.js'
import { oracles } from './oracles/index.js'
import { inOwnLab } from './replay.js'

const { values: options } = parseArgs({
  options: {
    seed: { type: 'string', default: String(Date.now() % 1_000_000) },
    cases: { type: 'string', default: '20000' },
    first: { type: 'string', default: '0' },
    oracle: { type: 'string', multiple: true },
    'compile-every': { type: 'string', default: '5000' },
    package: { type: 'string' },
    show: { type: 'string' },
    examples: { type: 'string', default: '1' },
  },
})

const interruption = new AbortController()
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => interruption.abort())

await inOwnLab(options.package, async lab => {
  const tally = await campaign(lab, {
    seed: Number(options.seed),
    first: Number(options.first),
    cases: Number(options.cases),
    compileEvery: Number(options['compile-every']),
    oracles: oracles.filter(oracle => options.oracle?.includes(oracle.name) ?? true),
    isWanted({ kind, summary }, earlier) {
      const isShown = options.show ? new RegExp(options.show).test(summary) : kind === 'fault'
      return isShown && earlier < Number(options.examples)
    },
    report: console.log,
    signal: interruption.signal,
  })
  for (const [kind, counts] of Object.entries(tally)) {
    console.log(`\n${total(counts)} ${kind}`)
    for (const [summary, { cases, first }] of [...counts].sort(
      ([, a], [, b]) => b.cases - a.cases,
    )) {
      console.log(`${String(cases).padStart(8)}  ${summary} (from case ${first})`)
    }
  }
  process.exitCode = tally.fault.size > 0 ? 1 : 0
})
