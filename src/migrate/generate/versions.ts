// The versions of new files, in the style of those that are there.

/** As many digits as `yyyyMMddHHmm` and `yyyyMMddHHmmss` have. */
const timestampPattern = /^20\d\d[01]\d[0-3]\d[0-2]\d[0-5]\d(?:[0-5]\d)?$/

/** The last part goes up by one and keeps its width. A timestamp goes on to the time in UTC. */
export function nextVersion(last: string | null, now: Date): string {
  if (last === null) return '1'
  const next = last.replace(/\d+$/, part => `${BigInt(part) + 1n}`.padStart(part.length, '0'))
  if (!timestampPattern.test(last)) return next
  const timestamp = now.toISOString().replace(/\D/g, '').slice(0, last.length)
  return BigInt(timestamp) > BigInt(next) ? timestamp : next
}
