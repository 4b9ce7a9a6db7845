// What each of the methods such as `all` and `one` makes of a result.
import { RowCountError } from '../../common/errors.js'
import type { Compiled } from '../../render/compiled.js'
import { EVERY_ROW } from '../call.js'
import type { Rows } from './result.js'

/** What a method needs of a result, and what it makes of it. */
export interface Reading {
  readonly wanted: number
  read(result: Rows, compiled: Compiled): unknown
}

function checkRowCount({ received }: Rows, { sql }: Compiled, least: number): void {
  if (received >= least && received <= 1) return
  const cure = received === 0 ? 'If there may be none, use maybeOne.' : 'To take any, use first.'
  const wanted = least === 1 ? 'one row' : 'at most one row'
  throw new RowCountError(`Expected ${wanted}, but got ${received}. ${cure}`, received, sql)
}

function single(least: number): Reading {
  return {
    wanted: 1,
    read(result, compiled) {
      checkRowCount(result, compiled, least)
      return result.rows()[0]
    },
  }
}

export const ALL: Reading = { wanted: EVERY_ROW, read: result => result.rows() }
export const FIRST: Reading = { wanted: 1, read: result => result.rows()[0] }
export const COUNT: Reading = { wanted: 0, read: result => result.count }
export const ONE = single(1)
export const MAYBE_ONE = single(0)
