// A value comes back as it is from anything that only passes it on.
import type { Query } from 'tusq'
import { byMeaning, demand, demandEqual } from '../engine/compare.js'
import type { Oracle } from '../engine/oracle.js'
import type { Type } from '../grammar/catalogue.js'
import { clause, oneTable } from '../grammar/entries.js'
import { anyExpression, expression } from '../grammar/expressions.js'
import { fits, type Shape, valueShape } from '../grammar/shapes.js'
import { allTypes, isAnyJson, isMapped, mayCarryMap, resolve, takes } from '../grammar/types.js'
import { sourceOf } from '../grammar/values.js'

/** Each gives `$value`. `$other` is never chosen: it has the type `$type`, which takes the value. */
const ROUTES = [
  'fn.coalesce($null, $value)',
  'fn.<greatest|least>($null, $value)',
  'sql.case($type).when(or(), $other).else($value)',
  'fn.array($other, $value).at(2)',
  'fn.array($other.nullable()).append($value).at(2)',
  'fn.array($other.nullable()).concat(fn.array($value)).at(2)',
  'sql.select(fn.unnest(fn.array($value))).scalar()',
  'sql.select(sql.values({ v: $type.nullable() }, [{ v: $value }])).cols(r => r.v).scalar()',
  'sql.select().cols(() => $other).where(() => or()).<union|unionAll>(sql.select().cols(() => $value)).scalar()',
  'sql.select().cols(() => fn.lag($other, 1, $value).over()).scalar()',
  'sql.select().cols(() => fn.<firstValue|lastValue>($value).over()).scalar()',
  'sql.select().cols(() => $value).<nestedOne|scalar>()',
  'sql.select(sql.select().cols(() => $value)).cols(v => fn.arrayAgg(v).at(1)).scalar()',
  'sql.select(sql.select().cols(() => $value)).cols(v => fn.mode().withinGroup(v)).scalar()',
]

export const routes: Oracle<{ pairs: Query<[direct: unknown, routed: unknown]>; shape: Shape }> = {
  name: 'routes',
  weight: 2,

  write(outside) {
    const { choose } = outside
    const { table, entries, within } = oneTable(outside)
    const context = { ...within, room: 1 }
    const value = anyExpression(context)
    // What SQL computes is in the stored form, so a map that it meets is meant to apply.
    const isComputed = value.name.includes('(')
    const isAmbiguous = (type: Type) =>
      isMapped(value.type) ? isAnyJson(type) : isComputed && isMapped(type)
    const kin = allTypes.filter(type => takes(type, value.type) && !isAmbiguous(type))
    const drawn = expression(context, [value.type, ...kin])
    const other = isComputed && mayCarryMap(drawn.name) ? value : drawn
    const parts: Record<string, string> = {
      $value: value.name,
      $other: other.name,
      $type: other.type.code,
      $null: `sql.value(null, ${other.type.code}.nullable())`,
    }
    const hasArrays = resolve('T[]', value.type) !== undefined
    const route = choose.pick(ROUTES.filter(route => hasArrays || !route.includes('fn.array')))
    const routed = route.replace(
      /<(.*?)>|\$\w+/g,
      (part, options) => parts[part] ?? choose.pick(options.split('|')),
    )
    return {
      pairs: `sql.select(${table.name})${clause('cols', entries, [value.name, routed])}`,
      shape: sourceOf(
        valueShape({
          type: /\$(type|null|other)/.test(route) ? other.type : value.type,
          isNullable: true,
        }),
      ),
    }
  },

  async check({ pairs, shape }, { server }) {
    for (const [direct, routed] of await server.all(pairs)) {
      demand(fits(shape, routed), 'a routed value fits its declared type', { direct, routed })
      // A value that the result's type cannot hold has to arrive in another form.
      if (!fits(shape, direct)) continue
      demandEqual('a value is the same by every route', { direct, routed }, byMeaning)
    }
  },
}
