// Every value that arrives fits the type that was declared for it.
import { demand } from '../engine/compare.js'
import { effectsOf, type Observed, type Rows } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import { fits, type Shape } from '../grammar/shapes.js'
import { anyStatement, observation } from '../grammar/statements.js'
import { sourceOf } from '../grammar/values.js'

export const declared: Oracle<Observed & { statement: Rows; shape: Shape }> = {
  name: 'declared',
  weight: 4,

  write(context) {
    const statement = anyStatement(context)
    return {
      statement: statement.code,
      shape: sourceOf(statement.shape),
      ...observation(statement),
    }
  },

  async check(subject, { server }) {
    const { result } = await effectsOf(server, subject.statement, subject)
    for (const row of Array.isArray(result) ? result : []) {
      demand(fits(subject.shape, row), 'a row fits its declared type', { row })
    }
  },
}
