/** For a key that our own code has put there, so that its absence is a fault of ours. */
export function lookUp<Key, Value>(map: ReadonlyMap<Key, Value>, key: Key): Value {
  const value = map.get(key)
  if (value === undefined)
    throw new Error(`tusq has lost track of ${String(key)}. Please report it.`)
  return value
}
