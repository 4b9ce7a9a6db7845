/** Names the sort of a value for an error message, without giving the value away. */
export function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value)
  if (Array.isArray(value)) return 'an array'
  if (isDate(value)) return 'a Date'
  if (value instanceof Promise) return 'a promise'
  if (isExpression(value)) return 'an expression'
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`
}

/** Whether a value is an object with keys, as opposed to an array or a primitive. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** Assigns a key that a user chose. Plain assignment would lose `__proto__`. */
export function setOwn(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key === '__proto__') {
    Object.defineProperty(object, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    })
  } else {
    object[key] = value
  }
}

/** As `{ ...object, ...changes }`, which on Node 20 takes several times as long. */
export function revised<Whole extends object, Changes extends object>(
  object: Whole,
  changes: Changes,
): Whole & Changes {
  return Object.assign({}, object, changes)
}

/** The key under which an unfinished piece of a query says how to make it an expression. */
export const CURE = Symbol()

/** The cure for finding this value in the place of an expression or of a plain value. */
export function cureOf(value: unknown): string | undefined {
  return typeof value === 'object' && value !== null ? Reflect.get(value, CURE) : undefined
}

export const EXPRESSION_TAG = 'SqlExpression'

/** For the layers below `expr`, which cannot name the class. */
export function isExpression(value: unknown): boolean {
  return hasTag(value, EXPRESSION_TAG)
}

export function hasTag(value: unknown, tag: string): boolean {
  return typeof value === 'object' && Object.prototype.toString.call(value) === `[object ${tag}]`
}

/** Also for one from another realm, as under Jest. */
export function isDate(value: unknown): value is Date {
  return value instanceof Date || hasTag(value, 'Date')
}

/** Also for one from another realm. */
export function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array || hasTag(value, 'Uint8Array')
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (!isRecord(value)) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

/** Whether two values have the same contents. Functions are the same only if they are one. */
export function isSameValue(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false
  // A Date, a URL or a Map keeps its contents out of its keys.
  const contents = (value: object): unknown[] => {
    if (value instanceof Map || value instanceof Set) return [...value]
    if (isDate(value)) return [value.getTime()]
    const text = isPlainObject(value) || Array.isArray(value) ? '' : String(value)
    return [
      text,
      ...Object.keys(value)
        .sort()
        .flatMap(key => [key, Reflect.get(value, key)]),
    ]
  }
  const [first, second] = [contents(a), contents(b)]
  return first.length === second.length && first.every((item, at) => isSameValue(item, second[at]))
}
