import { isPlainObject } from '../common/js-values.js'
import { expected, refuse } from '../types/codecs/codec.js'
import * as pg from '../types/pg.js'
import type { AnyType } from '../types/sql-type.js'
import { isGreater } from './decimals.js'
import type { Issues, Path } from './issues.js'
import { readScalar } from './scalars.js'
import { dayOf } from './times.js'

const BOUNDS = ['lower', 'upper']
const FLAGS = ['lowerInclusive', 'upperInclusive', 'empty']

function isAbove(bound: AnyType, lower: unknown, upper: unknown): boolean {
  if (bound.family === 'number') return isGreater(`${lower}`, `${upper}`)
  const position = (value: unknown): number =>
    typeof value === 'string' ? dayOf(value) : Number(value)
  return position(lower) > position(upper)
}

function checkBounds(bound: AnyType, range: Record<string, unknown>): void {
  const { lower, upper, lowerInclusive = true, upperInclusive = false } = range
  if (lower !== null && upper !== null && isAbove(bound, lower, upper)) {
    refuse('the lower bound is above the upper one')
  }
  if (!bound.kind.startsWith('int')) return
  // The server stores whole numbers from the first that is in the range to the first past it.
  for (const moved of [lowerInclusive ? null : lower, upperInclusive ? upper : null]) {
    if (typeof moved === 'number') bound.encode(moved + 1)
    if (typeof moved === 'bigint') bound.encode(moved + 1n)
  }
}

export function readRange(bound: AnyType, json: unknown, path: Path, issues: Issues): unknown {
  return issues.attempt(path, () => {
    if (!isPlainObject(json)) expected('an object with lower and upper', json)
    const count = issues.list.length
    const range: Record<string, unknown> = {}
    const needed = json.empty === true ? [] : BOUNDS
    for (const key of new Set([...needed, ...Object.keys(json)])) {
      const part = json[key]
      issues.attempt([...path, key], () => {
        if (BOUNDS.includes(key)) range[key] = part === null ? null : readScalar(bound, part)
        else if (FLAGS.includes(key)) range[key] = readScalar(pg.bool, part)
        else refuse('this field is not allowed')
      })
    }
    if (issues.list.length === count && needed.length > 0) checkBounds(bound, range)
    return range
  })
}
