import type { CatalogSequence } from '../catalog/shapes.js'
import { withoutDefaults } from '../ddl/sequences.js'
import type { Counting, IntegerType } from '../ddl/shapes.js'

export function typeOfSequence({ typeSql }: CatalogSequence): IntegerType {
  if (typeSql === 'smallint') return 'int2'
  return typeSql === 'integer' ? 'int4' : 'int8'
}

/** Only what differs from PostgreSQL's defaults. */
export function countingIn(sequence: CatalogSequence): Counting {
  const counting = {
    start: BigInt(sequence.start),
    increment: BigInt(sequence.increment),
    min: BigInt(sequence.min),
    max: BigInt(sequence.max),
    cache: BigInt(sequence.cache),
    cycle: sequence.cycles,
  }
  return withoutDefaults(counting, typeOfSequence(sequence))
}
