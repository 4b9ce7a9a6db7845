// Where two selects meet in one column, each side's rows are still read as its own.
import { byMeaning, demand, demandEqual, sorted } from '../engine/compare.js'
import type { Rows } from '../engine/effects.js'
import type { Oracle } from '../engine/oracle.js'
import type { Context } from '../grammar/context.js'
import { clause, oneTable } from '../grammar/entries.js'
import { selection } from '../grammar/selections.js'
import { fits, nulled, type Shape, termsOf } from '../grammar/shapes.js'
import { isAnyJson, isMapped, mayCarryMap } from '../grammar/types.js'
import { sourceOf } from '../grammar/values.js'

function alone(expression: string): string {
  return `sql.select().cols(() => ${expression})`
}

/** What SQL computes is in the stored form, and takes the map of the other side. So beside a map, nothing is computed. */
function otherSide(context: Context, like: Shape, left: string): string {
  const types = termsOf({ name: '', shape: like }).map(term => term.type)
  const isExact = types.some(isAnyJson)
  const isBesideMap =
    types.some(isMapped) || (/sql\.case|coalesce|greatest|least/.test(left) && mayCarryMap(left))
  if (!isBesideMap) return context.select(context, { like, isExact, isOrdered: true }).code
  const { table, entries, within } = oneTable(context)
  const { name } = selection({ ...within, room: 0 }, { like, isExact })
  return `sql.select(${table.name})${clause('cols', entries, name)}.orderBy(t => t.id)`
}

export const sides: Oracle<{ apart: Rows[]; together: Rows; shape: Shape; picksByOrder: boolean }> =
  {
    name: 'sides',
    weight: 1.5,

    write(context) {
      const first = context.select(context, { isFlat: true, isOrdered: true })
      const shape = nulled(first.shape)
      const left = first.code
      const right = otherSide(context, shape, left)
      const [apart, together] = context.choose.chance(0.25)
        ? [
            alone(`${right}.nestedOne()`),
            alone(`fn.coalesce(${left}.limit(0).nestedOne(), ${right}.nestedOne())`),
          ]
        : [`${left}, ${right}`, `${left}.unionAll(${right})`]
      // Beside a map, given values take its stored form, and this one's has another order.
      const picksByOrder = `${/fn\.(?:least|greatest|min|max)\(sql\.value/.test(left) && /reversed/.test(right)}`
      return { apart: `[${apart}]`, together, shape: sourceOf(shape), picksByOrder }
    },

    async check(subject, { server }) {
      const apart = sorted((await server.batch(subject.apart)).flat(), byMeaning)
      const together = sorted(await server.all(subject.together), byMeaning)
      // A row that the first side's types cannot hold has to arrive in another form.
      if (!subject.picksByOrder && apart.every(row => fits(subject.shape, row))) {
        demandEqual('each side is read as its own', { apart, together }, byMeaning)
      }
      demand(apart.length === together.length, 'no side loses a row', { apart, together })
    },
  }
