// `summarize` gives what a select from the same groups by `groupBy` gives.
import { demandEqual, settled } from '../engine/compare.js'
import type { Rows } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import { afterSummary } from '../grammar/selects.js'
import { summary } from '../grammar/summaries.js'

export const summarized: Oracle<{ checked: Rows; unchecked: Rows; isOrdered: boolean }> = {
  name: 'summarized',
  weight: 1,
  needs: 'after 0.1.0',

  write(context) {
    const { code, unchecked, row } = summary(context)
    const rest = afterSummary(context, {}, row)
    return {
      checked: code + rest.code,
      unchecked: unchecked + rest.code,
      isOrdered: `${rest.isOrdered}`,
    }
  },

  async check(subject, { server }) {
    const checked = settled(await server.all(subject.checked), subject.isOrdered)
    const unchecked = settled(await server.all(subject.unchecked), subject.isOrdered)
    demandEqual('summarize equals groupBy', { checked, unchecked })
  },
}
