import { setOwn } from '../../common/js-values.js'

interface NamedView {
  readonly name: string | undefined
  readonly view: unknown
}

/** Up to this many sources, copying them is faster than a proxy. */
const FEW = 16

/** An object of the views. Each join makes one, so for many sources it looks them up on demand. */
export function viewsByName(sources: readonly NamedView[]): object {
  const views = {}
  if (sources.length <= FEW) {
    for (const { name, view } of sources) setOwn(views, `${name}`, view)
    return views
  }
  // A callback mostly asks for the first source, or for one of the latest.
  const find = (key: PropertyKey): NamedView | undefined =>
    sources[0]?.name === key ? sources[0] : sources.findLast(({ name }) => name === key)
  return new Proxy(views, {
    get: (_, key) => find(key)?.view ?? Reflect.get(views, key),
    has: (_, key) => find(key) !== undefined || key in views,
    ownKeys: () => sources.map(({ name }) => `${name}`),
    getOwnPropertyDescriptor(_, key) {
      const found = find(key)
      return found && { value: found.view, enumerable: true, configurable: true }
    },
  })
}
