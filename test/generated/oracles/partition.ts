// The rows where a condition is true, false and null are, together, all the rows.
import { demandEqual, sorted } from '../engine/compare.js'
import { type Rows, undone } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import { grouping } from '../grammar/clauses.js'
import type { Context } from '../grammar/context.js'
import { clause, oneTable, seeing } from '../grammar/entries.js'
import { condition } from '../grammar/expressions.js'
import { from } from '../grammar/joins.js'

/** A condition, and the statement that keeps the rows for which a condition is true. */
interface Filtered {
  readonly test: string
  readonly keeping: (test: string) => string
}

function byWhere(context: Context): Filtered {
  const { code, entries } = from(context, 'select')
  return {
    test: condition(seeing(context, entries)),
    keeping: test => code + clause('where', entries, test),
  }
}

function byHaving(context: Context): Filtered {
  const { code, entries } = from(context, 'select')
  // Before version 18, the server rewrites `NOT key` and then no longer sees the key of a set in it.
  const hasSets = context.choose.chance(context.offers.has('PostgreSQL 18') ? 0.3 : 0)
  const { call, scope } = grouping(context, entries, hasSets)
  const cols = clause('cols', entries, ['fn.count()', ...scope.terms.map(term => term.name)])
  return {
    test: condition({ ...context, scope }),
    keeping: test => code + call + cols + clause('having', entries, test),
  }
}

function byDelete(context: Context): Filtered {
  const { table, entries, within } = oneTable(context)
  return {
    test: condition(within),
    keeping: test => `sql.delete(${table.name})${clause('where', entries, test)}.returning()`,
  }
}

export const partition: Oracle<{ whole: Rows; parts: Rows[] }> = {
  name: 'partition',
  weight: 3,

  write(context) {
    const { test, keeping } = context.choose.oneOf({
      where: [6, () => byWhere(context)],
      having: [2, () => byHaving(context)],
      delete: [1, () => byDelete(context)],
    })
    const parts = [test, `not(${test})`, `${test}.isNull()`].map(keeping)
    return {
      whole: keeping('sql.value(true, pg.bool)'),
      parts: `[\n      ${parts.join(',\n      ')},\n    ]`,
    }
  },

  async check(subject, { server }) {
    const found: unknown[][] = []
    for (const statement of [subject.whole, ...subject.parts]) {
      const isWrite = statement.render().sql.includes('DELETE')
      found.push(await (isWrite ? undone(server, tx => tx.all(statement)) : server.all(statement)))
    }
    const [whole = [], ...parts] = found
    demandEqual('p, not p and p is null divide the rows', {
      whole: sorted(whole),
      parts: sorted(parts.flat()),
    })
  },
}
