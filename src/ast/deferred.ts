/** A part of a statement that a column's callback makes anew for each execution. */
export interface Deferred<Part> {
  readonly kind: 'deferred'
  /** Makes it once for an execution, however often that renders it. */
  readonly make: (execution: object) => Part
  /** Takes its place where the statement is only looked at. It has the same placeholders. */
  readonly standIn: Part
}

export function deferred<Part>(makeAnew: () => Part, standIn: Part): Deferred<Part> {
  // An execution is rendered without a pause, so only the latest can ask again.
  let latest: { execution: object; part: Part } | undefined
  function make(execution: object): Part {
    if (latest?.execution !== execution) latest = { execution, part: makeAnew() }
    return latest.part
  }
  return { kind: 'deferred', make, standIn }
}
