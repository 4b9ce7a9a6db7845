/** JSON, in which the values that it would refuse or confuse stay apart. */
export function exactJson(value: unknown): string {
  return JSON.stringify(value, function (this: Record<string, unknown>, key, json) {
    const field = this[key]
    if (field instanceof Date) return { Date: json }
    if (field instanceof Uint8Array) return { bytes: [...field] }
    if (field === undefined) return { undefined: true }
    if (typeof field === 'number' && !Number.isFinite(field)) return { number: `${field}` }
    return typeof field === 'bigint' ? { bigint: `${field}` } : json
  })
}
