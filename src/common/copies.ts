// A process may hold two copies of tusq, as after a hot reload or with one in each bundle.

/** A value that all copies share. If its shape changes, so must its name. */
export function sharedByCopies<Value>(name: string, create: () => Value): Value {
  const key = Symbol.for(`tusq.${name}`)
  if (!(key in globalThis)) Object.defineProperty(globalThis, key, { value: create() })
  return Reflect.get(globalThis, key)
}

/** Makes `instanceof` true also for the instances of another copy's class of this name. */
export function recognizeAcrossCopies(type: { readonly prototype: object }, name: string): void {
  const mark = Symbol.for(`tusq.${name}`)
  Object.defineProperty(type.prototype, mark, { value: true })
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: object, value: unknown): boolean {
      // A subclass inherits this method, but the mark does not tell its instances from others.
      if (this !== type) return Function.prototype[Symbol.hasInstance].call(this, value)
      return mark in Object(value)
    },
  })
}
