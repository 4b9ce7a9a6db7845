// What the compiler knows about SQL types. Nothing here exists at run time.

/** The compile-time facts about an SQL type. */
export interface TypeInfo {
  /** Decides which operators the type has and what it can be compared with. */
  readonly kind: string
  /** What a row holds. */
  readonly value: unknown
  /** What a statement takes. */
  readonly input: unknown
  /** The element of an array or a range; otherwise the value before any `map`. */
  readonly inner: unknown
  /** `null` if the elements may be null, otherwise `never`. */
  readonly innerNull: null
}

/** An SQL type that is not made of other SQL types. */
export interface Scalar<Kind extends string, Value, Input = Value> {
  readonly kind: Kind
  readonly value: Value
  readonly input: Input
  readonly inner: Value
  readonly innerNull: never
}

/** JSON with a schema. Its parts are queried as they may be stored, which is before any default. */
export interface Checked<Kind extends string, Input, Output> {
  readonly kind: Kind
  readonly value: Output
  readonly input: unknown extends Input ? Output : Input
  readonly inner: unknown extends Input ? Output : Input
  readonly innerNull: never
}

/** The type that `type.map(from, to)` gives. */
export interface Mapped<T extends TypeInfo, Value> {
  readonly kind: T['kind']
  readonly value: Value
  readonly input: Value
  readonly inner: T['inner']
  readonly innerNull: T['innerNull']
}

/** The type that `pg.array(element)` gives. */
export interface ArrayOf<Element extends TypeInfo, N extends null = never> {
  readonly kind: 'array'
  readonly value: (Element['value'] | N)[]
  readonly input: readonly (Element['input'] | N)[]
  readonly inner: Element
  readonly innerNull: N
}

/** A range as it is read. A null bound is no bound; an empty range has none. */
export interface Range<Bound> {
  lower: Bound | null
  upper: Bound | null
  lowerInclusive: boolean
  upperInclusive: boolean
  empty: boolean
}

/** A range as it is written. By default it includes its lower bound and not its upper. */
export type RangeInput<Bound> =
  | { empty: true }
  | {
      lower: Bound | null
      upper: Bound | null
      lowerInclusive?: boolean
      upperInclusive?: boolean
      empty?: boolean
    }

/** A range type, such as `pg.int4range`. */
export interface RangeOf<Bound extends TypeInfo> {
  readonly kind: 'range'
  readonly value: Range<Bound['value']>
  readonly input: RangeInput<Bound['input']>
  readonly inner: Bound
  readonly innerNull: never
}

/** A multirange type, such as `pg.int4multirange`. */
export interface MultirangeOf<Bound extends TypeInfo> {
  readonly kind: 'multirange'
  readonly value: Range<Bound['value']>[]
  readonly input: readonly RangeInput<Bound['input']>[]
  readonly inner: Bound
  readonly innerNull: never
}

/** The built-in types by name, for annotations such as `Expr<Pg['text']>`. */
export interface Pg {
  bool: Scalar<'bool', boolean>
  int2: Scalar<'int2', number>
  int4: Scalar<'int4', number>
  int8: Scalar<'int8', bigint, bigint | number>
  int8AsNumber: Scalar<'int8AsNumber', number>
  numeric: Scalar<'numeric', string, string | number | bigint>
  float4: Scalar<'float4', number>
  float8: Scalar<'float8', number>
  text: Scalar<'text', string>
  uuid: Scalar<'uuid', string>
  inet: Scalar<'inet', string>
  xml: Scalar<'xml', string>
  bytea: Scalar<'bytea', Uint8Array>
  tsvector: Scalar<'tsvector', string>
  tsquery: Scalar<'tsquery', string>
  jsonpath: Scalar<'jsonpath', string>
  timestamptz: Scalar<'timestamptz', Date>
  timestamp: Scalar<'timestamp', Date>
  date: Scalar<'date', string>
  time: Scalar<'time', string>
  interval: Scalar<'interval', string>
  vector: Scalar<'vector', number[], readonly number[]>
}

export type IntegerKind = 'int2' | 'int4' | 'int8AsNumber' | 'int8'
export type NumberKind = IntegerKind | 'numeric' | 'float4' | 'float8'
export type MomentKind = 'date' | 'timestamp' | 'timestamptz'

/** Any type of the given kinds. */
export interface OfKind<Kind extends string> extends TypeInfo {
  readonly kind: Kind
}

/** Any array, range or multirange of the given elements. */
export interface Holding<Kind extends string, Inner, N extends null = null> extends OfKind<Kind> {
  readonly inner: Inner
  readonly innerNull: N
}

export type ElementOf<T extends TypeInfo> = Extract<T['inner'], TypeInfo>

type SameKind<T extends TypeInfo, N extends null> = T['kind'] extends
  | 'array'
  | 'range'
  | 'multirange'
  ? Holding<T['kind'], OfKind<ElementOf<T>['kind']>, N>
  : OfKind<T['kind']>

/** The types that `T` can be compared with. */
export type Comparable<T extends TypeInfo> = T['kind'] extends NumberKind
  ? OfKind<NumberKind>
  : T['kind'] extends MomentKind
    ? OfKind<MomentKind>
    : SameKind<T, null>

/** The types that can be stored in a column of type `T`. */
export type Storable<T extends TypeInfo> = T['kind'] extends NumberKind
  ? OfKind<NumberKind>
  : T['kind'] extends 'json' | 'jsonb' | 'nested'
    ? Holding<T['kind'], T['inner']>
    : SameKind<T, T['innerNull']>

export interface NoWiderThan {
  int2: 'int2'
  int4: 'int2' | 'int4'
  int8AsNumber: IntegerKind
  int8: IntegerKind
  numeric: IntegerKind | 'numeric'
  float4: Exclude<NumberKind, 'float8'>
  float8: NumberKind
}

/** The types that can stand beside `T` in a CASE or a UNION, and leave the result a `T`. */
export type Fitting<T extends TypeInfo> = T['kind'] extends NumberKind
  ? OfKind<NoWiderThan[T['kind']]>
  : Storable<T>

/** The widest of these kinds of number. */
export type WidestKind<Kinds> = {
  [Kind in NumberKind]: Kind extends Kinds
    ? [Kinds] extends [NoWiderThan[Kind]]
      ? Kind
      : never
    : never
}[NumberKind]

/** The type that PostgreSQL gives a CASE or a `coalesce` of `T` and numbers of these kinds. */
export type Common<T extends TypeInfo, Kinds> = T['kind'] extends NumberKind
  ? [Kinds] extends [NoWiderThan[T['kind']]]
    ? T
    : Pg[WidestKind<
        Exclude<T['kind'] | Kinds, 'int8' extends Kinds | T['kind'] ? 'int8AsNumber' : never>
      >]
  : T
