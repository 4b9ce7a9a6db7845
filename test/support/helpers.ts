import { setTimeout as sleep } from 'node:timers/promises'
import { vi } from 'vitest'

export { sleep }

/** Passes what the types forbid, as JavaScript callers and request bodies do. */
export function untyped(value: unknown): never {
  return value as never
}

/** What an action throws or rejects with. It fails the test if there is nothing. */
export async function errorOf<Expected extends Error = Error>(
  action: () => unknown,
): Promise<Expected> {
  try {
    await action()
  } catch (error) {
    return error as Expected
  }
  throw new Error('Expected an error, but there was none')
}

export function range(length: number, start = 0): number[] {
  return Array.from({ length }, (_, index) => start + index)
}

export async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = []
  for await (const item of items) all.push(item)
  return all
}

/** A promise that the test settles, to put steps in order without sleeping. */
export function gate(): { opened: Promise<void>; open(): void } {
  let open = () => {}
  const opened = new Promise<void>(resolve => {
    open = resolve
  })
  return { opened, open }
}

/** A promise that never settles. Its argument is just a step to take first. */
export function never(_first?: unknown): Promise<never> {
  return new Promise(() => {})
}

/** Waits for a condition outside a test, where `expect.poll` does not work. */
export function until<Result>(check: () => Promise<Result>): Promise<Result> {
  return vi.waitFor(check, { timeout: 20_000 })
}
