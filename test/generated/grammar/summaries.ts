// Writes the arguments of `summarize`.
import { filter, groupKeys } from './clauses.js'
import type { Context } from './context.js'
import { callback, clause, type Entry, entryOf, seeing } from './entries.js'
import { anyAggregate } from './expressions.js'
import { from } from './joins.js'
import { objectShape, type Term, valueShape } from './shapes.js'
import { objectSource } from './values.js'

export interface Summary {
  /** The select up to and with `summarize`. */
  readonly code: string
  /** The same groups by `groupBy`, as a source. */
  readonly unchecked: string
  /** The row that later callbacks get. */
  readonly row: Entry
}

type Fields = readonly (readonly [key: string, term: Term])[]

function objectOf(entries: readonly Entry[], fields: Fields, suffix = ''): string {
  return callback(entries, objectSource(fields.map(([key, term]) => [key, term.name + suffix])))
}

export function summary(context: Context): Summary {
  const { choose } = context
  const { code, entries } = from(context, 'select')
  const start = code + (choose.maybe(0.4, () => filter(context, entries)) ?? '')
  const within = seeing(context, entries)
  const hasKeys = within.scope.terms.length > 0 && choose.chance(0.7)
  const terms = hasKeys ? groupKeys(within) : []
  const keys: Fields = terms.map((key, index) => [`k${index}`, key])
  const aggregates: Fields = choose.list(1, 3, index => [`n${index}`, anyAggregate(within)])
  const totals = keys.length > 0 && choose.chance(0.3) ? choose.pick(['Rollup', 'Cube']) : ''

  const fields = [...keys, ...aggregates]
  const shapes = fields.map(([key, term]) => {
    return [key, valueShape({ ...term, isNullable: term.isNullable || totals !== '' })] as const
  })
  const args = [objectOf(entries, keys), objectOf(entries, aggregates)]
  if (totals) args.push(`'${totals.toLowerCase()}'`)
  const grouping =
    keys.length > 0
      ? clause(
          `groupBy${totals}`,
          entries,
          terms.map(term => term.name),
        )
      : ''
  return {
    code: `${start}.summarize(${args.join(', ')})`,
    unchecked: `sql.select(${start}${grouping}.cols(${objectOf(entries, fields, '.nullable()')}))`,
    row: entryOf(context, { code: '', shape: objectShape(shapes) }),
  }
}
