// A cached statement does what the same statement does with its values in place.
import { demandEqual } from '../engine/compare.js'
import { effectsOf, type Observed, type Rows } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import { isBadData, orRejected } from '../engine/verdict.js'
import { anyStatement, observation } from '../grammar/statements.js'
import { plainTypeFor } from '../grammar/types.js'
import { cachedCall, fill, type Slot, slotsOf } from '../grammar/values.js'

function asStored(slot: Slot): Slot {
  return slot.isExpression ? slot : { ...slot, type: plainTypeFor(slot.type) }
}

/** Text in `sql.value` keeps its type, such as citext. A parameter takes that of its place, as a plain value does. */
function keepsItsType({ type, isExpression }: Slot): boolean {
  return isExpression && (type.element ?? type).kind === 'text'
}

export const cached: Oracle<Observed & { uncached: Rows; cached: Rows }> = {
  name: 'cached',
  weight: 4,

  write(context) {
    const { choose } = context
    const statement = anyStatement(context)
    const declare = choose.chance(0.3) ? asStored : (slot: Slot) => slot
    const parameters = slotsOf(statement.code).filter(
      slot => !keepsItsType(slot) && !choose.chance(0.15),
    )
    return {
      uncached: fill(statement.code),
      cached: cachedCall(statement.code, parameters.map(declare)),
      ...observation(statement),
    }
  },

  async check(subject, { server }) {
    const uncached = await effectsOf(server, subject.uncached, subject)
    const cached = await orRejected(isBadData, () => effectsOf(server, subject.cached, subject))
    demandEqual('cached equals uncached', { uncached, cached })
  },
}
