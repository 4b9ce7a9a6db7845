// What happens where types with different maps meet. A map is a function that cannot be looked
// into, so it is known only by what it makes of values.
import { isPlainObject, isSameValue } from '../common/js-values.js'
import { refuse } from './codecs/codec.js'
import { widthOf } from './number-width.js'
import { type AnyType, arrayOf, SqlType, withoutMaps } from './sql-type.js'

const FAILED = Symbol()

function attempt<Result>(action: () => Result): Result | typeof FAILED {
  try {
    return action()
  } catch {
    return FAILED
  }
}

function tryDecode(type: AnyType, text: string): unknown {
  return attempt(() => type.decode(text))
}

/** Texts of many types. Each type reads some of them. */
const SAMPLES = [
  '1',
  '-1250',
  ' Ab,c ',
  't',
  '\\x41',
  '{"a_b": [1, "C"]}',
  '[1,5)',
  '{[1,5)}',
  '{1,-1250}',
  '12:34:56',
  '2024-03-01',
  '2024-03-01 12:34:56.789',
  '2024-03-01 12:34:56.789+00',
  'abcdef01-2345-4678-9abc-def012345678',
]

function samplesOf(type: AnyType): readonly string[] {
  const { element, enum: declared } = type.definition
  const inner = element && type.family === 'array' ? samplesOf(element) : []
  const texts = [
    ...SAMPLES,
    ...(declared?.labels ?? []),
    ...inner.map(text => `{${JSON.stringify(text)}}`),
  ]
  return texts.filter(text => tryDecode(withoutMaps(type), text) !== FAILED)
}

function leavesAlone(type: AnyType, text: string): boolean {
  return isSameValue(type.decode(text), withoutMaps(type).decode(text))
}

const brands = new WeakMap<object, boolean>()

/** Whether the type's maps, if it has any, change no value either way. */
export function onlyBrands(type: AnyType): boolean {
  const { maps, unmapped, schema } = type.definition
  if (schema) return false
  if (!maps || !unmapped) return true
  let isBrand = brands.get(type)
  if (isBrand === undefined) {
    const keeps = (text: string): boolean => {
      const value = unmapped.decode(text)
      return leavesAlone(type, text) && type.encode(value) === unmapped.encode(value)
    }
    const samples = samplesOf(type)
    isBrand = samples.length > 0 && samples.every(text => attempt(() => keeps(text)) === true)
    brands.set(type, isBrand)
  }
  return isBrand
}

/** Whether a number's map is known to give something other than strings. */
export function givesNoStrings(type: AnyType): boolean {
  const example = tryDecode(type, '1') ?? FAILED
  return example !== FAILED && typeof example !== 'string'
}

function haveSameMaps({ definition: a }: AnyType, { definition: b }: AnyType): boolean {
  return isSameValue(a.maps, b.maps)
}

/** Whether a value could have the JavaScript type of the example. */
function isLike(value: unknown, example: unknown): boolean {
  if (Array.isArray(value)) {
    return (
      Array.isArray(example) &&
      value.every(
        (item, index) => item === null || index >= example.length || isLike(item, example[index]),
      )
    )
  }
  if (isPlainObject(value))
    return isPlainObject(example) && Object.keys(value).every(key => key in example)
  return (
    typeof value === typeof example &&
    Object.getPrototypeOf(value ?? 0) === Object.getPrototypeOf(example ?? 0)
  )
}

/**
 * The type of a value that was declared without a map, and is used with a `mapped` column. It
 * passes through that map as a plain value would. One that cannot be of the map's JavaScript type,
 * such as a string where the column has URLs, is in the stored form already.
 */
export function throughMap(declared: AnyType, mapped: AnyType): AnyType {
  const own = declared.definition.element
  const { element: other, schema, maps } = mapped.definition
  const lacksNull = own?.isNullable && other && !other.isNullable && haveSameMaps(mapped, other)
  if (lacksNull) return throughMap(declared, arrayOf(other.nullable()))

  function exampleFor(text: string): unknown {
    const example = tryDecode(mapped, text)
    // The map cannot read every value of a wider number, as 1.5 is no integer.
    return example === FAILED && mapped.family === 'number' ? tryDecode(mapped, '1') : example
  }
  function encode(value: unknown): string {
    // A schema alone gives values no other form.
    if (schema && maps?.length === 1) return mapped.encode(value)
    const text = attempt(() => declared.encode(value))
    const example = text === FAILED ? text : exampleFor(text)
    if (text === FAILED || example === FAILED || isLike(value, example)) return mapped.encode(value)
    // The declared type may take several forms, as an int8 takes a number for a bigint.
    const normal = declared.decode(text)
    return isLike(normal, example) ? mapped.encode(normal) : text
  }
  function decode(text: string): unknown {
    const example = exampleFor(text)
    const plain = declared.decode(text)
    return example === FAILED || isLike(example, plain) ? mapped.decode(text) : plain
  }
  // A wider number stays wide for what is computed from it. A narrower one could overflow.
  const stored = withoutMaps(widthOf(declared) < widthOf(mapped) ? mapped : declared)
  const { name, kind, modifier } = stored.definition
  return new SqlType({
    ...mapped.definition,
    element: own && other?.definition.isMapped ? throughMap(own, other) : other,
    name,
    kind,
    modifier,
    unmapped: stored,
    isNullable: declared.isNullable,
    encode,
    decode,
    toStored: undefined,
  })
}

/** The type of an expression whose value may come from either side. It is read as the first. */
export function eitherOf(first: AnyType, other: AnyType, subject: string): AnyType {
  const whole = eitherWhole(first, other, subject)
  const own = first.definition.element
  const others = other.definition.element
  if (whole === first || !own || !others) return whole
  return new SqlType({ ...whole.definition, element: eitherOf(own, others, subject) })
}

function eitherWhole(first: AnyType, other: AnyType, subject: string): AnyType {
  const { unreadable = other.definition.unreadable } = first.definition
  if (unreadable) return new SqlType({ ...first.definition, unreadable })
  if (haveSameMaps(first, other) || (onlyBrands(first) && onlyBrands(other))) return first

  const differsOn = (text: string): boolean => {
    const agree = (): boolean =>
      (leavesAlone(first, text) && leavesAlone(other, text)) ||
      isSameValue(first.decode(text), other.decode(text))
    return attempt(agree) === false
  }
  const problem = `the sides of ${subject} have different maps, so one would be read wrongly`
  const cure = 'Give both the same type with cast()'
  return new SqlType({
    ...first.definition,
    isMapped: true,
    // Maps that agree on the samples may still differ on a row.
    decode: text => (differsOn(text) ? refuse(`${problem}. ${cure}`) : first.decode(text)),
    unreadable: samplesOf(first).some(differsOn)
      ? `Cannot select this: ${problem}. ${cure}.`
      : undefined,
  })
}
