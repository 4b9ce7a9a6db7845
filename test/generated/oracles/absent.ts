// A value that is absent, at any depth, never makes a filter match more rows.

import type { Query } from 'tusq'
import type { Choices } from '../engine/choices.js'
import { demand } from '../engine/compare.js'
import type { Oracle } from '../engine/oracle.js'
import { isRefusal, orRejected } from '../engine/verdict.js'
import { clause, oneTable } from '../grammar/entries.js'
import { condition } from '../grammar/expressions.js'
import { cachedCall, fill, inPlace, type Slot, slotsOf } from '../grammar/values.js'

/** The keys of a range that have a default. */
const OPTIONAL = /Inclusive$/

/** The value with itself, or one of its parts, undefined. */
function withGap(choose: Choices, value: unknown): unknown {
  const isNested = Array.isArray(value) || value?.constructor === Object
  const keys = isNested ? Object.keys(Object(value)).filter(key => !OPTIONAL.test(key)) : []
  if (keys.length === 0 || choose.chance(0.1)) return undefined
  const key = choose.pick(keys)
  const copy = Array.isArray(value) ? [...value] : { ...Object(value) }
  return Object.assign(copy, { [key]: withGap(choose, copy[key]) })
}

/** JSON with an undefined key is the JSON without that key, which only widens a pattern or a difference. */
function mayHaveGaps({ name, type }: Slot, code: string): boolean {
  const isJson = (type.element ?? type).kind.startsWith('json')
  const calls = ['.contains(', '.contains(fn.coalesce(', '.ne(', '.notIn([', '.isDistinctFrom(']
  const places = [...calls.map(call => call + name), `${name}.containedBy(`]
  return !isJson || (type.kind === 'jsonb' && places.some(place => code.includes(place)))
}

/** The offset of `lag` and `lead` is an optional argument, so there undefined stands for 1. */
function mayBeOffset({ type, isExpression }: Slot, code: string): boolean {
  return type.name === 'int4' && !isExpression && /fn\.(?:lag|lead)\(/.test(code)
}

export const absent: Oracle<{ present: Query<number>; absent(): Query<number> }> = {
  name: 'absent',
  weight: 1.5,

  write(context) {
    const { choose } = context
    const { table, entries, within } = oneTable(context)
    const test = condition(within)
    const code = `sql.select(${table.name}).cols(t => t.id)${clause('where', entries, test)}`
    const slots = slotsOf(code).filter(slot => mayHaveGaps(slot, code) && !mayBeOffset(slot, code))
    if (slots.length === 0) return { present: code, absent: `() => ${code}` }

    const nested = slots.filter(slot => typeof slot.value === 'object')
    const candidates = nested.length > 0 ? nested : slots
    const gaps = [choose.pick(candidates)].map(slot => ({
      ...slot,
      value: withGap(choose, slot.value),
    }))
    const gapped = choose.chance(0.3)
      ? cachedCall(code, gaps)
      : fill(code, slot => inPlace(gaps.find(gap => gap.name === slot.name) ?? slot))
    return { present: code, absent: `() => ${gapped}` }
  },

  async check(subject, { server }) {
    const present = await server.all(subject.present)
    const absent = await orRejected(isRefusal, () => server.all(subject.absent()))
    const isNoWider = absent === 'rejected' || absent.every(id => present.includes(id))
    demand(isNoWider, 'an absent value never widens a filter', { present, absent })
  },
}
