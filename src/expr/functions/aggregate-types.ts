import type { NumberKind } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import type { AnyType } from '../../types/sql-type.js'

export type Summable = NumberKind | 'interval'

/** `exact` is the type of an average of integers or numerics. */
export function averageType(type: AnyType, exact: AnyType): AnyType {
  if (type.kind === 'interval') return pg.interval
  return type.kind.startsWith('float') ? pg.float8 : exact
}
