import * as pg from './pg.js'
import type { AnyType } from './sql-type.js'

const byWidth = [pg.int2, pg.int4, pg.int8AsNumber, pg.int8, pg.numeric, pg.float4, pg.float8]

/** Where a number type stands in PostgreSQL's implicit conversions. */
export function widthOf(type: AnyType): number {
  return byWidth.findIndex(({ kind }) => kind === type.kind)
}

/** The number type without any `map`. */
export function plainNumber(type: AnyType): AnyType {
  return byWidth[widthOf(type)] ?? type
}
