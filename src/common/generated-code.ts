// Code that is generated for one shape of object runs several times as fast as a loop over keys.
// Users' text gets into it only through `keyCode`; all else is passed as a constant.

/** A program's shapes are few. Past this many, it is making them up, and they are not kept. */
const MAX_KEPT = 500

type Factory = (...constants: unknown[]) => unknown

const factories = new Map<string, Factory>()
let isAllowed = true

/** A key in an object literal. Written plainly, `__proto__` would set the prototype. */
export function keyCode(key: string): string {
  return key === '__proto__' ? '["__proto__"]' : JSON.stringify(key)
}

/** Collects the constants that a piece of code uses. */
export class Code {
  readonly #constants: unknown[] = []

  /** The name under which the code can use this value. */
  constant(value: unknown): string {
    return `k${this.#constants.push(value) - 1}`
  }

  /**
   * Evaluates an expression, or gives nothing where the runtime forbids that. Code with one
   * `variant` shares the engine's optimisations, so it should get like constants.
   */
  evaluate<Result>(expression: string, variant = ''): Result | undefined {
    if (!isAllowed) return undefined
    const key = variant + expression
    let factory = factories.get(key)
    if (!factory) {
      const names = this.#constants.map((_, index) => `k${index}`)
      try {
        factory = new Function(...names, `return ${expression}`) as Factory
      } catch (error) {
        isAllowed = !(error instanceof EvalError)
        return undefined
      }
      if (factories.size >= MAX_KEPT) factories.clear()
      factories.set(key, factory)
    }
    return factory(...this.#constants) as Result
  }
}
