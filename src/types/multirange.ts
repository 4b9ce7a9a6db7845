import { BuildError } from '../common/errors.js'
import { multirangeCodec } from './codecs/range.js'
import type { MultirangeOf, RangeOf, TypeInfo } from './info.js'
import { type AnyType, elementOf, SqlType } from './sql-type.js'

/** The multirange type that goes with a range type. */
export function multirangeOf<T extends TypeInfo>(
  range: SqlType<RangeOf<T>> | AnyType,
): SqlType<MultirangeOf<T>> {
  if (range.family !== 'range') throw new BuildError(`Expected a range, but got ${range.name}.`)
  const name = range.name.replace(/(multi)?range/, 'multirange')
  const element = elementOf(range, name)
  return new SqlType({ name, kind: name, family: 'range', element, ...multirangeCodec(element) })
}
