import type { NumberKind } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import type { AnyType } from '../../types/sql-type.js'

export type Summable = NumberKind | 'interval'

/** `exact` is the type of an average of integers or numerics. */
export function averageType({ kind }: AnyType, exact: AnyType): AnyType {
  if (kind === 'interval') return pg.interval
  return kind.startsWith('float') ? pg.float8 : exact
}
