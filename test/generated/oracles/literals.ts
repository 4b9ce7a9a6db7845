// A value means the same as a literal and as a parameter.
import { demandEqual } from '../engine/compare.js'
import { effectsOf, type Observed, type Rows } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import { anyStatement, observation } from '../grammar/statements.js'
import { fill, inPlace, type Slot, sourceOf } from '../grammar/values.js'

function asLiteral(slot: Slot): string {
  const isPlain = slot.value === null || !slot.isExpression
  return isPlain ? inPlace(slot) : `sql.literal(${sourceOf(slot.value)}, ${slot.type.code})`
}

export const literals: Oracle<Observed & { bound: Rows; written: Rows }> = {
  name: 'literals',
  weight: 1,
  needs: 'after 0.1.0',

  write(context) {
    const statement = anyStatement(context)
    const written = fill(statement.code, asLiteral)
    return { bound: statement.code, written, ...observation(statement) }
  },

  async check(subject, { server }) {
    const bound = await effectsOf(server, subject.bound, subject)
    const written = await effectsOf(server, subject.written, subject)
    demandEqual('a literal equals a parameter', { bound, written })
  },
}
