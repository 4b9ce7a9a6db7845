// The shape of a request's body, for the compiler.
import type { ElementOf, TypeInfo } from '../types/info.js'

type Primitive = string | number | boolean

/** `Value`, with `never` wherever JSON could not hold it. */
export type JsonPart<Value> = Value extends Primitive | null | undefined
  ? Value
  : Value extends bigint | symbol | ((...args: never) => unknown)
    ? never
    : Value extends readonly (infer Item)[]
      ? readonly JsonPart<Item>[]
      : { [K in keyof Value]: JsonPart<Value[K]> }

type RangeForm<Bound> =
  | { empty: true }
  | {
      lower: Bound | null
      upper: Bound | null
      lowerInclusive?: boolean
      upperInclusive?: boolean
      empty?: boolean
    }

/** The JSON for the type as it is before any `map`. */
type StoredForm<T extends TypeInfo> = T['kind'] extends 'array'
  ? readonly (JsonForm<ElementOf<T>> | T['innerNull'])[]
  : T['kind'] extends 'range'
    ? RangeForm<JsonForm<ElementOf<T>>>
    : T['kind'] extends 'multirange'
      ? readonly RangeForm<JsonForm<ElementOf<T>>>[]
      : T['kind'] extends 'int8' | 'numeric'
        ? string | number
        : T['kind'] extends 'bytea' | 'timestamp' | 'timestamptz'
          ? string
          : T['inner']

/** The JSON that stands for a value of the SQL type: the value itself, if JSON can hold it. */
export type JsonForm<T extends TypeInfo> = [T['input']] extends [T['value'] & JsonPart<T['value']>]
  ? // A brand, which makes a primitive an object too, is no part of the JSON.
    [T['value'], T['value']] extends [Primitive, object]
    ? StoredForm<T>
    : T['value']
  : StoredForm<T>

type FieldOf<Column> = Column extends {
  readonly '~type': infer T extends TypeInfo
  readonly '~null': [infer N]
}
  ? JsonForm<T> | N
  : never

/** The JSON that stands for `Row`, which is an insert or an update of the model `M`. */
export type JsonBody<M, Row> = {
  [K in keyof Row]: FieldOf<M[K & keyof M]> | (object extends Pick<Row, K> ? undefined : never)
} & {}
