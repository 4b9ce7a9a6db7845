// A server and PGlite give the same result.
import { demandEqual } from '../engine/compare.js'
import { effectsOf, type Observed, type Rows } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import { anyStatement, observation } from '../grammar/statements.js'

export const drivers: Oracle<Observed & { statement: Rows }> = {
  name: 'drivers',
  weight: 1,

  write(context) {
    const statement = anyStatement(context)
    return { statement: statement.code, ...observation(statement) }
  },

  async check(subject, databases) {
    const server = await effectsOf(databases.server, subject.statement, subject)
    const pglite = await effectsOf(databases.pglite, subject.statement, subject)
    demandEqual('a server equals PGlite', { server, pglite })
  },
}
