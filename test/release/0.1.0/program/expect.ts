import assert from 'node:assert/strict'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false

/** Checks a value, and at compile time that its type is exactly `Expected`. */
export function is<Expected>(expected: Expected) {
  return <Actual>(actual: Actual, ..._: Same<Actual, Expected> extends true ? [] : [never]) =>
    assert.deepEqual(actual, expected)
}

export async function failure<E>(
  kind: new (...args: never[]) => E,
  action: () => unknown,
): Promise<E> {
  try {
    await action()
  } catch (error) {
    if (error instanceof kind) return error
    throw error
  }
  assert.fail(`Expected a ${kind.name}`)
}
