// Writes the start of a select: its first source, and the joins.
import { type Context, emptyScope } from './context.js'
import {
  callback,
  clause,
  type Entry,
  entryOf,
  namedSource,
  optional,
  scopeOf,
  seeing,
} from './entries.js'
import { anyExpression, condition, sortKey } from './expressions.js'
import { source } from './sources.js'
import { id } from './tables.js'

export interface From {
  readonly code: string
  readonly entries: readonly Entry[]
}

/** A condition between the last entry and the others. PostgreSQL's FULL JOIN needs an equality. */
function joinCondition(context: Context, entries: readonly Entry[], isFull: boolean): string {
  const { choose } = context
  const within = { ...seeing(context, entries), room: Math.min(context.room, 1) }
  const keys = [entries.slice(0, -1), entries.slice(-1)].map(side => {
    const numbers = scopeOf(side).terms.filter(term => term.type === id.type)
    return numbers.length > 0 ? choose.pick(numbers).name : undefined
  })
  const equality = keys.includes(undefined) ? undefined : `${keys[0]}.eq(${keys[1]})`
  const body = choose.oneOf({
    equality: [equality ? 3 : 0, () => `${equality}`],
    constant: [0.1, () => choose.pick(['and()', 'or()'])],
    both: [equality ? 1 : 0, () => `[${equality}, ${condition(within)}]`],
    any: [isFull ? 0 : 1, () => condition(within)],
  })
  return callback(entries, body)
}

const JOINS = ['join', 'leftJoin', 'leftJoin', 'rightJoin', 'fullJoin', 'crossJoin']
const LATERAL_JOINS = ['joinLateral', 'leftJoinLateral', 'crossJoinLateral']

function joined(context: Context, { code, entries }: From): From {
  const method = context.choose.pick([...JOINS, ...LATERAL_JOINS])
  const isLateral = LATERAL_JOINS.includes(method)
  const added = source(isLateral ? seeing(context, entries) : context)
  const entry = entryOf(context, added, 'abc'[entries.length])
  const args = [isLateral ? callback(entries, namedSource(entry)) : namedSource(entry)]
  if (!method.startsWith('cross') && (!isLateral || context.choose.chance(0.5))) {
    args.push(joinCondition(context, [...entries, entry], method === 'fullJoin'))
  }
  const earlier = /right|full/.test(method) ? entries.map(optional) : entries
  return {
    code: `${code}.${method}(${args.join(', ')})`,
    entries: [...earlier, /left|full/.test(method) ? optional(entry) : entry],
  }
}

/** `sql.select` or `sql.count` with its joins. With `maySort`, an `orderBy` may precede a join. */
export function from(outside: Context, start: 'select' | 'count', maySort = false): From {
  const context = { ...outside, scope: emptyScope }
  const { choose, room, level } = context
  const first = source(context)
  const isNamed = choose.chance(room > 0 && level === 0 ? 0.45 : 0.2)
  const entry = entryOf(context, first, isNamed ? 'a' : undefined)
  let result: From = { code: `sql.${start}(${namedSource(entry)})`, entries: [entry] }
  choose.list(0, isNamed ? 2 : 0, () => {
    const { code, entries } = result
    const within = { ...seeing(context, entries), room: 1 }
    const early = choose.oneOf({
      none: [6, () => ''],
      where: [0.5, () => clause('where', entries, condition(within))],
      orderBy: [
        maySort ? 1.5 : 0,
        () => clause('orderBy', entries, sortKey(within, anyExpression(within))),
      ],
    })
    result = joined(context, { code: code + early, entries })
  })
  return result
}
